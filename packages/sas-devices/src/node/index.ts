export type { Medium, MediumFailure } from "../media/medium.js";
export { ImageError, openImage } from "./open-image.js";
