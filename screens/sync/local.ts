/** For what can be fetched or typed again, so a failure is not worth an alarm. */
export const local = {
  get<T>(key: string): T | undefined {
    try {
      return JSON.parse(localStorage.getItem(`mci:${key}`) ?? "") as T;
    } catch {
      return undefined;
    }
  },
  /** Sorted. */
  keys(prefix: string): string[] {
    try {
      const ours = Object.keys(localStorage).filter((key) => key.startsWith(`mci:${prefix}`));
      return ours.map((key) => key.slice("mci:".length)).sort();
    } catch {
      return [];
    }
  },
  set(key: string, value: unknown): void {
    try {
      if (value === undefined) localStorage.removeItem(`mci:${key}`);
      else localStorage.setItem(`mci:${key}`, JSON.stringify(value));
    } catch (error) {
      console.warn(`Could not keep ${key}`, error);
    }
  },
};

/** The drafts, for any user and incident, that people type a name into. */
const MAY_HOLD_A_NAME = new RegExp(
  `:[\\da-f-]{36}:(${[
    "(identity|position|ohare):.*",
    "roll-name|roll-room|release|physician|message|request|details",
    "tag|arrival|search|transport-tag|other-tag",
  ].join("|")})$`,
);

export function forgetTypedNames(): void {
  local.set("census", undefined);
  for (const key of local.keys("")) if (MAY_HOLD_A_NAME.test(key)) local.set(key, undefined);
}
