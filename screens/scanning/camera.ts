// Reads barcodes from a camera. It is bundled apart, and fetched only when it is wanted.
import { BarcodeDetector, prepareZXingModule } from "barcode-detector/ponyfill";
import wasm from "zxing-wasm/reader/zxing_reader.wasm";

// Left alone, the library would fetch its wasm from a CDN.
prepareZXingModule({ overrides: { locateFile: () => wasm } });

const detector = new BarcodeDetector({
  // Plain `code_39` also tries Code 32 and full ASCII, which turn some tags into others.
  formats: ["code_128", "code_39_standard", "qr_code", "data_matrix", "pdf417"],
});

const qrOnly = new BarcodeDetector({ formats: ["qr_code"] });

/** Every QR code in this frame. It is quicker, for a code that keeps changing. */
export async function readQr(video: HTMLVideoElement): Promise<string> {
  return (await qrOnly.detect(video)).map((found) => found.rawValue).join("\n");
}

/** The text in this frame. With several in view, the largest is the one held up. */
export async function readCode(video: HTMLVideoElement): Promise<string | undefined> {
  const found = await detector.detect(video);
  return found.sort((a, b) => b.boundingBox.width - a.boundingBox.width)[0]?.rawValue;
}
