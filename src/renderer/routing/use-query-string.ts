import { useLocation, useSearchParams } from 'wouter';

type Changes = Readonly<Record<string, string | null>>;

export type QueryString = {
  get(key: string): string | null;
  /** The current screen's URL with these keys changed. An empty value removes its key. */
  hrefWith(changes: Changes): string;
  /** Changes keys, and leaves no step for the Back button. */
  replace(changes: Changes): void;
};

/** State that lives in the URL, so that a reload or a link restores it. */
export function useQueryString(): QueryString {
  const [path, navigate] = useLocation();
  const [params] = useSearchParams();

  function hrefWith(changes: Changes): string {
    const next = new URLSearchParams(params);
    for (const [key, value] of Object.entries(changes)) {
      if (value) next.set(key, value);
      else next.delete(key);
    }
    return next.size > 0 ? `${path}?${next}` : path;
  }

  return {
    get: (key) => params.get(key),
    hrefWith,
    replace: (changes) => navigate(hrefWith(changes), { replace: true }),
  };
}
