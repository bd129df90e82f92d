import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { setting } from "./controls";

const SETTLE_MS = 1200;
const PAGE = 60;

interface Props<T> {
  items: T[];
  keyOf(item: T): string;
  empty: ComponentChildren;
  children(item: T): ComponentChildren;
  class?: string;
}

/**
 * Keeps live rows from moving under a finger. While they are touched, and briefly after, they hold
 * their places: new ones join the end, and those that left stay as `gone`.
 */
export function useSteady<T>(items: T[], keyOf: (item: T) => string) {
  const held = useSignal(false);
  const shown = useRef(new Map<string, T>());
  const timer = useRef<number>(undefined);
  const current = new Map(items.map((item) => [keyOf(item), item]));
  shown.current = held.value ? new Map([...shown.current, ...current]) : current;

  const settle = () => {
    clearTimeout(timer.current);
    timer.current = setTimeout(setting(held, false), SETTLE_MS);
  };
  const hold = (event: PointerEvent) => {
    held.value = true;
    if (event.buttons) clearTimeout(timer.current);
    else settle();
  };
  return {
    rows: [...shown.current].map(([key, item]) => ({ key, item, gone: !current.has(key) })),
    handlers: {
      onPointerDown: hold,
      onPointerMove: hold,
      onPointerUp: settle,
      onPointerCancel: settle,
      onPointerLeave: settle,
    },
  };
}

/** A steady list, drawn a page at a time as it is scrolled. */
export function SteadyList<T>({ items, keyOf, empty, children, ...rest }: Props<T>) {
  const { rows, handlers } = useSteady(items, keyOf);
  const drawn = useSignal(PAGE);
  const end = useRef<HTMLDivElement>(null);

  const more = rows.length > drawn.value && drawn.value;
  useEffect(() => {
    if (!more || !end.current) return;
    const watcher = new IntersectionObserver(([seen]) => {
      if (seen?.isIntersecting) drawn.value += PAGE;
    });
    watcher.observe(end.current);
    return () => watcher.disconnect();
  }, [more, drawn]);

  if (!rows.length) return <p class="empty">{empty}</p>;
  return (
    <>
      <ul class={`list ${rest.class ?? ""}`} {...handlers}>
        {rows.slice(0, drawn.value).map(({ key, item, gone }) => (
          <li key={key} class={gone ? "gone" : ""} inert={gone}>
            {children(item)}
          </li>
        ))}
      </ul>
      {!!more && (
        <div ref={end} class="empty">
          {rows.length - drawn.value} more
        </div>
      )}
    </>
  );
}
