// Holds a value to one of the server's JSON Schemas, so that a new command needs no code here.
// It also leaves out or fills in defaults, which a validator would not.
import type { Kit } from "../types";

interface Shape {
  $ref?: string;
  anyOf?: Shape[];
  oneOf?: Shape[];
  const?: unknown;
  enum?: unknown[];
  type?: string;
  format?: string;
  default?: unknown;
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | boolean;
  required?: string[];
  items?: Shape;
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
}

type Defaults = "fill" | "drop" | "leave";

const MISFIT = Symbol();
const LONGEST_TEXT = 300;
const LONGEST_LIST = 5000;
const DEEPEST = 12;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const TIME = /^(19|2[01])\d\d-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && !!value && !Array.isArray(value);
/** A tag or slug such as "constructor" would find something in every table. */
export const isText = (value: unknown): value is string =>
  typeof value === "string" && value.length <= LONGEST_TEXT && !(value in Object.prototype);
export const isId = (value: unknown): value is string => isText(value) && UUID.test(value);
export const isTime = (value: unknown): value is string =>
  isText(value) && TIME.test(value) && !Number.isNaN(Date.parse(value));

/** A copy with only the fields that the shape knows, or nothing if the value does not fit. */
export function fitted<T>(kit: Kit, name: string, value: unknown, mode: Defaults): T | undefined {
  const shapes = kit.shapes as Record<string, Shape>;

  function fit(shape: Shape, value: unknown, depth: number): unknown {
    if (shape.$ref) return fit(shapes[shape.$ref.split("/").at(-1) ?? ""] ?? {}, value, depth);
    const choices = shape.anyOf ?? shape.oneOf;
    for (const choice of choices ?? []) {
      const found = fit(choice, value, depth);
      if (found !== MISFIT) return found;
    }
    if (choices || depth > DEEPEST) return MISFIT;
    if ((shape.type ?? "array") === "array" && Array.isArray(value)) {
      const { minItems = 0, maxItems = LONGEST_LIST } = shape;
      if (value.length < minItems || value.length > maxItems) return MISFIT;
      const items = value.map((item) => fit(shape.items ?? {}, item, depth + 1));
      return items.includes(MISFIT) ? MISFIT : items;
    }
    if ((shape.type ?? "object") === "object" && isObject(value))
      return fields(shape, value, depth);
    return isSimple(shape, value) ? value : MISFIT;
  }

  function fields(shape: Shape, value: Record<string, unknown>, depth: number): unknown {
    const { properties, additionalProperties: rest, required = [] } = shape;
    const copy: Record<string, unknown> = {};
    for (const name of Object.keys(properties ?? value)) {
      const part = properties?.[name] ?? (typeof rest === "object" ? rest : {});
      const isDefault = (given: unknown) => JSON.stringify(given) === JSON.stringify(part.default);
      let given = value[name];
      if (!isText(name)) return MISFIT;
      // In a command, null is the same as absent.
      if (given === undefined || (given === null && mode === "leave" && properties)) {
        // A constant tells the members of a union apart.
        if (required.includes(name) || "const" in part) return MISFIT;
        if (mode !== "fill" || !("default" in part)) continue;
        given = part.default;
      }
      if (mode === "drop" && !("const" in part) && isDefault(given)) continue;
      copy[name] = fit(part, given, depth + 1);
      if (copy[name] === MISFIT) return MISFIT;
    }
    return copy;
  }

  const found = Object.hasOwn(shapes, name) ? fit({ $ref: name }, value, 0) : MISFIT;
  return found === MISFIT ? undefined : (found as T);
}

function isSimple(shape: Shape, value: unknown): boolean {
  if ("const" in shape) return value === shape.const;
  if (shape.enum) return shape.enum.includes(value);
  const { minimum = -(2 ** 31), maximum = 2 ** 31, format } = shape;
  switch (shape.type ?? (value === null ? "null" : typeof value)) {
    case "null":
      return value === null;
    case "boolean":
      return typeof value === "boolean";
    case "string":
      return (format === "uuid" ? isId : format === "date-time" ? isTime : isText)(value);
    case "integer":
    case "number":
      return typeof value === "number" && value >= minimum && value <= maximum;
    default:
      return false;
  }
}
