// The part of this room that needs Node: files, the package itself, and time limits on synchronous work.
export { checkWritable, fileError, readJsonFile, readText, writePrivateText, writeText } from "./files.js";
export { packagePath, version } from "./package.js";
export { timeBoxed } from "./time-box.js";
