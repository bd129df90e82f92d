import { reportAttendance } from "../shared/desk/sound";
import { start } from "../shared/start";
import { Console } from "./Console";

void start(Console).then((started) => started && reportAttendance());
