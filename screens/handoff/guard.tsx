import type { ComponentType } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { chosenIncident } from "../frame/launch";
import { distrusted, mirrorOf } from "../sync/mirror";

/** The last defense: if the screen cannot be drawn with what was filmed, it is drawn without. */
export const guarded = (Screen: ComponentType) =>
  function Guard() {
    useErrorBoundary((error) => {
      const { base, snapshot, pending } = mirrorOf(chosenIncident().peek());
      if (base.peek() === snapshot.peek() && !pending.peek().some((one) => one.carried))
        throw error;
      console.warn("What was filmed could not be shown", error);
      distrusted.value = true;
    });
    return <Screen />;
  };
