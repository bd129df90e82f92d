import { launch } from "../../frame/launch";
import { DispatchDesk } from "./DispatchDesk";
import { startLogging } from "./logged";
import "./dispatch.css";

void launch(DispatchDesk).then((started) => started && void startLogging());
