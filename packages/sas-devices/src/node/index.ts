export { ImageError, openImage } from "./open-image.js";
