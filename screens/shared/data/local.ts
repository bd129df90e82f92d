/** For what can be fetched or typed again, so a failure is not worth an alarm. */
export const local = {
  get<T>(key: string): T | undefined {
    try {
      return JSON.parse(localStorage.getItem(`mci:${key}`) ?? "") as T;
    } catch {
      return undefined;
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
