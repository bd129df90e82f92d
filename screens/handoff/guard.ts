import { useErrorBoundary } from "preact/hooks";
import { distrusted, mirrorOf } from "../sync/mirror";

/** The last defense: if the screen cannot be drawn with what was filmed, it is drawn without. */
export function useFilmedGuard(incident: string): void {
  useErrorBoundary((error) => {
    const { base, snapshot, pending } = mirrorOf(incident);
    const hasFilmed = base.peek() !== snapshot.peek() || pending.peek().some((one) => one.carried);
    if (!hasFilmed) throw error;
    console.warn("What was filmed could not be shown", error);
    distrusted.value = true;
  });
}
