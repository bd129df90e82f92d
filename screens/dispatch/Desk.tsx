import { useEffect } from "preact/hooks";
import { reach, request } from "../shared/data/api";
import { me } from "../shared/data/session";
import { label } from "../shared/directory";
import type { Schema } from "../shared/types";
import { Banners, LinkState } from "../shared/ui/Link";
import { Menu } from "../shared/ui/Menu";
import { Calls } from "./Calls";
import { chosen, plans } from "./call";
import { Standing } from "./Questions";
import { TakeCall } from "./TakeCall";

const PLAN_CHECK_MS = 10_000;
const PAGES = {
  "/dispatch/plans/": "Plans",
  "/dispatch/activity/": "Monthly report",
  "/dispatch/roster/": "Roster",
  "/field/": "Incidents",
};

export function DispatchDesk() {
  useEffect(() => {
    const refresh = () =>
      request<Schema["PlanList"]>("dispatch/plans/").then((list) => {
        plans().value = list;
        if (!list.chosen) location.replace("/dispatch/plans/");
      }, console.warn);
    void refresh();
    const timer = setInterval(refresh, PLAN_CHECK_MS); // Another desk may choose another.
    return () => clearInterval(timer);
  }, [reach.value]);

  const plan = plans().value?.plans.find(({ slug }) => slug === chosen());
  return (
    <>
      <header class="topbar">
        <h1>{label(me.organization)}</h1>
        <p class="grow muted">
          {plan?.title}
          {plan?.example && ": an example, and not Region X policy"}
        </p>
        <nav class="row" aria-label="Pages">
          {Object.entries(PAGES).map(([href, name]) => (
            <a key={href} class="button quiet" href={href}>
              {name}
            </a>
          ))}
        </nav>
        <LinkState />
        <Menu />
      </header>
      <Banners />
      <Standing />
      <main class="dispatch-desk">
        {plan ? <TakeCall key={plan.slug} /> : <p class="empty">Loading your plan.</p>}
        <Calls />
      </main>
    </>
  );
}
