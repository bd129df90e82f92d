import { launch } from "../../frame/launch";
import { getReady } from "./device";
import { Field } from "./Field";
import "./field.css";
import "./small.css";

void launch(Field).then(getReady);
