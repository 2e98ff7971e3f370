import { AssayError, quoted } from "../common/errors.js";
import type { Param } from "./contract.js";

/** Reads the lines `@custom:params string token, uint8 decimals` of a contract's NatSpec. */
export function paramsOf(contractName: string, natSpec: string): Param[] {
  const declarations = [...natSpec.matchAll(/@custom:params(?![\w-])(.*)/g)].flatMap(([, list = ""]) =>
    list.trim().replace(/,$/, "").split(","),
  );
  return declarations.map((declaration) => {
    const [, type, name] = /^([a-z]+\d*(?:\[\d*\])*)\s+([\w$]+)$/.exec(declaration.trim()) ?? [];
    if (type && name) return { name, type };
    throw new AssayError(
      "invalid_input",
      `The @custom:params of ${contractName} has ${quoted(declaration.trim())} where a type and a name belong, as in "string token, uint8 decimals".`,
    );
  });
}
