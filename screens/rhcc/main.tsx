import { reportAttendance } from "../shared/desk/sound";
import { start } from "../shared/start";
import { Dashboard } from "./Dashboard";
import "./rhcc.css";

void start(Dashboard).then((started) => started && reportAttendance());
