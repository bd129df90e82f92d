import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { plural } from "../board/words";
import { answerTo, api } from "../sync/api";
import { openIncidents } from "../sync/feed";

/** For a home view. It is asked again whenever an incident ends. */
export function ReportsDue() {
  const due = useSignal(0);
  const active = openIncidents.value.filter(({ status }) => status === "active").length;
  useEffect(() => {
    answerTo(api.GET("/api/v1/reports/due/")).then(({ reports }) => {
      due.value = reports.length;
    }, console.warn);
  }, [active, due]);
  if (!due.value) return null;
  return (
    <a class="button" href="/reports/">
      {plural(due.value, "After-Action Report")} to write
    </a>
  );
}
