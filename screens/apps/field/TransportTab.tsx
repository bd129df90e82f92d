import { waitingOnScene } from "../../board/reading";
import { useIncident } from "../../incident/context";
import { EnRoute } from "../../incident/EnRoute";
import { Segments } from "../../ui/controls";
import { Send } from "./Send";
import { Staging } from "./Staging";

export function TransportTab() {
  const { board, kept } = useIncident();
  const view = kept<"send" | "en_route" | "staging">("transport-view", "send");
  const en_route = Object.values(board.patients).filter(
    (one) => one.status === "en_route" && one.legs.length < 2,
  ).length;
  const View = { send: Send, en_route: EnRoute, staging: Staging }[view.value];
  return (
    <>
      <Segments
        label="Transport"
        bind={view}
        options={[
          ["send", `Waiting ${waitingOnScene(board).length}`],
          ["en_route", `En route ${en_route}`],
          ["staging", "Staging"],
        ]}
      />
      <View />
    </>
  );
}
