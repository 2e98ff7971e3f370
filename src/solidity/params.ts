// Finds and reads a contract's `@custom:params string token, uint8 decimals`.
import { AssayError, quoted } from "../common/errors.js";
import { EXECUTE_INPUTS, field, type Param } from "./contract.js";
import type { SolcNode } from "./solc.js";

const EXECUTE_SELECTOR = "b4e4c685";

const sizes = (step: number): string => Array.from({ length: 32 }, (_, i) => (i + 1) * step).join("|");
const TYPE = String.raw`(?:string|bool|address|bytes(?:${sizes(1)})?|u?int(?:${sizes(8)})?)(?:\[(?:[1-9]\d*)?\])*`;
const DECLARATION = String.raw`${TYPE}\s+[\w$]+`;
const LIST = String.raw`${DECLARATION}(?:\s*,\s*${DECLARATION})*`;

function parseList(contractName: string, list: string): Param[] {
  const refuse = (problem: string): AssayError =>
    new AssayError("invalid_input", `The @custom:params of ${contractName} has ${problem}.`);
  const declarations = list.trim().replace(/,$/, "").split(",");
  return declarations.map((declaration) => {
    const [, type, name] = /^(\S+)\s+([\w$]+)$/.exec(declaration.trim()) ?? [];
    if (!type || !name) {
      throw refuse(
        `${quoted(declaration.trim())} where a type and a name belong, as in "string token, uint8 decimals"`,
      );
    }
    if (!new RegExp(`^${TYPE}$`).test(type)) {
      throw refuse(
        `the type ${quoted(type)} for ${name}. Use string, bool, address, bytes, bytes1 to bytes32, ` +
          "uint8 to uint256 or int8 to int256 in steps of 8, or an array of one: [], or [n] with n of 1 or more",
      );
    }
    return { name, type: type.replace(/^u?int\b/, "$&256") };
  });
}

/** A list goes on over the next line after or before a comma, and where that line is a list too. The rest is prose. */
function listIn(tagText: string): string {
  const lines = tagText.split(/[\r\n]+/).map((line) => line.replace(/^[\s*]+|(?<![\s*])[\s*]+$/g, ""));
  let list = "";
  for (const line of lines.filter((each) => each !== "")) {
    if (list === "" || list.endsWith(",") || line.startsWith(",")) list += line;
    else if (new RegExp(`^${LIST},?$`).test(line)) list += `,${line}`;
    else break;
  }
  return list;
}

function inNatSpec(contractName: string, node?: SolcNode): Param[] {
  const tags = (node?.documentation?.text ?? "").matchAll(/@custom:params(?![\w-])([^@]*)/g);
  return [...tags].flatMap(([, text = ""]) => parseList(contractName, listIn(text)));
}

function agreed(contractName: string, onContract: Param[], onExecute: Param[]): Param[] {
  if (onContract.length === 0) return onExecute;
  if (onExecute.length === 0 || JSON.stringify(onContract) === JSON.stringify(onExecute)) return onContract;
  throw new AssayError(
    "invalid_input",
    `${contractName} has one @custom:params on the contract and another on execute. Keep one of them.`,
  );
}

/** The nearest declaration in a contract and its bases, on a contract or on its `execute`. */
export function paramsOf(lineage: SolcNode[]): Param[] {
  let override: SolcNode | undefined;
  for (const contract of lineage) {
    const { name = "", nodes = [] } = contract;
    const execute = nodes.find(({ functionSelector }) => functionSelector === EXECUTE_SELECTOR);
    if (execute?.implemented) {
      // An override may decode other values than the function that it replaces, unless it says that it does not.
      const inheritsFrom = /@inheritdoc\s+([\w$]+)/.exec(override?.documentation?.text ?? "")?.[1];
      if (override && inheritsFrom !== name) continue;
      override = execute;
    }
    const params = agreed(name, inNatSpec(name, contract), inNatSpec(name, execute));
    if (params.length > 0) return params;
  }
  return [];
}

/** In devdoc, solc has joined a tag's lines with a space, and repeated tags with nothing between them. */
function inDevdoc(contractName: string, entry: unknown): Param[] {
  const text = field(entry, "custom:params");
  if (typeof text !== "string") return [];
  const joint = new RegExp(String.raw`(${TYPE}\s+[\w$]+?)(?=\s*${DECLARATION})`, "g");
  const list = text.replace(/[\s*]+$/, "").replace(joint, "$1,");
  const [, beforeProse, prose = ""] = new RegExp(String.raw`^\s*(${LIST})\s+([^,\s].*)$`, "s").exec(list) ?? [];
  // Text that may hide a declaration, or may have been taken for one, is not dropped but refused.
  const isProse = beforeProse !== undefined && text.includes(beforeProse) && !new RegExp(DECLARATION).test(prose);
  return parseList(contractName, isProse ? beforeProse : list);
}

/** The declaration in solc's `devdoc`, which covers an inherited `execute` but not the NatSpec of a base itself. */
export function paramsInDevdoc(contractName: string, devdoc: unknown): Param[] {
  const execute = field(field(devdoc, "methods"), `execute${EXECUTE_INPUTS}`);
  const onContract = inDevdoc(contractName, devdoc);
  // The two may differ, since devdoc does not say whether `execute` is the contract's own.
  return onContract.length > 0 ? onContract : inDevdoc(contractName, execute);
}
