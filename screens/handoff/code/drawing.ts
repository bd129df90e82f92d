import { encode } from "uqr";

/** One pixel to a module, black on white in any theme. CSS enlarges it. */
export function draw(canvas: HTMLCanvasElement, text: string): void {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  canvas.width = canvas.height = size;
  const pixels = data.flat().flatMap((dark) => (dark ? [0, 0, 0, 255] : [255, 255, 255, 255]));
  canvas.getContext("2d")?.putImageData(new ImageData(Uint8ClampedArray.from(pixels), size), 0, 0);
}
