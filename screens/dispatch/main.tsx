import { start } from "../shared/start";
import { DispatchDesk } from "./Desk";
import { startLogging } from "./log";
import "./dispatch.css";

void start(DispatchDesk).then((started) => started && void startLogging());
