import { launch } from "../../frame/launch";
import { DispatchDesk } from "./DispatchDesk";
import { followCalls } from "./logged";
import "./dispatch.css";

void launch(DispatchDesk).then((started) => started && void followCalls());
