export { Guest, type GuestOptions, type GuestOutput } from "./guest.js";
export { GuestError } from "./guest-error.js";
