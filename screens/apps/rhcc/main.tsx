import { reportAttendance } from "../../console/attendance";
import { launch } from "../../frame/launch";
import { Dashboard } from "./Dashboard";
import "./rhcc.css";

void launch(Dashboard).then((started) => started && reportAttendance());
