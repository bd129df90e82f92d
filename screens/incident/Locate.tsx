// The scene's position from the device's own. It decides which hospitals are called closest.
import { useSignal } from "@preact/signals";
import type { Position } from "../schema/types";
import { Button } from "../ui/controls";

// A fix from a phone mast or an address lookup can be a town away.
const COARSEST_METERS = 500;
const OPTIONS = { enableHighAccuracy: true, timeout: 20_000, maximumAge: 15_000 };

/** `onFound` is called even if the screen has moved on meanwhile. */
export function Locate({ known, onFound }: { known: boolean; onFound(at: Position): void }) {
  const busy = useSignal(false);
  const trouble = useSignal("");
  if (!isSecureContext) return null;
  const end = (words: string) => {
    busy.value = false;
    trouble.value = words;
  };
  const found = ({ coords }: GeolocationPosition) => {
    if (coords.accuracy > COARSEST_METERS) {
      const miles = (coords.accuracy / 1609).toFixed(1);
      return end(`Not used: the position could be ${miles} mi out. Try again in the open.`);
    }
    end("");
    onFound({ lat: coords.latitude, lon: coords.longitude });
  };
  const failed = (error: GeolocationPositionError) =>
    end(
      error.code === error.PERMISSION_DENIED
        ? "No position: allow location for this site in the browser's settings."
        : "No position was found. Try again in the open.",
    );
  const locate = () => {
    if (busy.value) return;
    end("");
    busy.value = true;
    navigator.geolocation.getCurrentPosition(found, failed, OPTIONS);
  };
  return (
    <>
      <Button aria-pressed={known} onClick={locate}>
        {busy.value ? "Locating…" : known ? "Position set" : "I am at the scene"}
      </Button>
      {trouble.value && (
        <p class="notice" role="alert">
          {trouble.value}
        </p>
      )}
    </>
  );
}
