import { reportAttendance } from "../../console/attendance";
import { launch } from "../../frame/launch";
import { Console } from "./Console";

void launch(Console).then((started) => started && reportAttendance());
