import { quote } from "../input/input-error.js";
import { LIMITS } from "../input/limits.js";
import type { Instance } from "./entries.js";

/** Every name in a topology, including those that it implies. */
export class Names {
  private readonly owners = new Map<string, Instance>();

  claim(name: string, owner: Instance): string {
    const first = this.owners.get(name);
    if (first) throw owner.refuse("name", `duplicate name ${quote(name)}, first used at ${first.place("name")}`);
    if (name.length > LIMITS.nameLength)
      throw owner.refuse("name", `the name ${quote(name)} is over ${LIMITS.nameLength} characters`);
    this.owners.set(name, owner);
    return name;
  }
}
