import type { Tone } from "./items.js";

type Colour = Tone | "page" | "panel" | "line" | "text" | "muted" | "selected" | "on-strong";

/** A canvas that has been cleared for one frame, in CSS pixels and the colours of page.css. */
export class Surface {
  readonly width: number;
  readonly height: number;
  readonly context: CanvasRenderingContext2D;
  private readonly style = getComputedStyle(document.documentElement);
  private readonly colours = new Map<Colour, string>();

  constructor(canvas: HTMLCanvasElement) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");
    this.context = context;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = "10px system-ui, sans-serif";
    context.textBaseline = "middle";
  }

  box(colour: Colour, x: number, y: number, width: number, height: number): void {
    this.use(colour);
    this.context.fillRect(x, y, width, height);
  }

  frame(colour: Colour, x: number, y: number, width: number, height: number): void {
    this.use(colour);
    this.context.strokeStyle = this.context.fillStyle;
    this.context.lineWidth = 2;
    this.context.strokeRect(x, y, width, height);
  }

  diamond(colour: Colour, x: number, y: number, radius: number): void {
    const { context } = this;
    this.use(colour);
    context.beginPath();
    context.moveTo(x - radius, y);
    context.lineTo(x, y - radius);
    context.lineTo(x + radius, y);
    context.lineTo(x, y + radius);
    context.fill();
  }

  /** Shortens the text to fit, and leaves it out if too little would be left. */
  text(colour: Colour, text: string, x: number, y: number, room: number): void {
    if (room < 28) return;
    let shown = text;
    for (let length = text.length; this.context.measureText(shown).width > room; length--) {
      shown = `${text.slice(0, length - 1).trimEnd()}…`;
    }
    this.use(colour);
    this.context.fillText(shown, x, y + 0.5);
  }

  private use(colour: Colour): void {
    const value =
      this.colours.get(colour) ?? this.style.getPropertyValue(colour === "routine" ? "--muted" : `--${colour}`);
    this.colours.set(colour, value);
    this.context.fillStyle = value;
  }
}
