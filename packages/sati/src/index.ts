export type { AtaProtocol, AtaRequest } from "./ata-request.js";
export type { TranslatorOptions } from "./options.js";
export { translateTaskFunction } from "./task-functions.js";
export { Translation } from "./translation.js";
export { Translator } from "./translator.js";
