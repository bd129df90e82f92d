// Reads tags from a camera. It is bundled apart, and fetched only when it is wanted.
import { BarcodeDetector, prepareZXingModule } from "barcode-detector/ponyfill";
import wasm from "zxing-wasm/reader/zxing_reader.wasm";

// Left alone, the library would fetch its wasm from a CDN.
prepareZXingModule({ overrides: { locateFile: () => wasm } });

const detector = new BarcodeDetector({
  formats: ["code_128", "code_39", "qr_code", "data_matrix"],
});

/** The tag in this frame. With several in view, the largest is the one held up. */
export async function readTag(video: HTMLVideoElement): Promise<string | undefined> {
  const found = await detector.detect(video);
  return found.sort((a, b) => b.boundingBox.width - a.boundingBox.width)[0]?.rawValue;
}
