// Downloads OFAC's list. No error quotes the URL, which may be a mirror's and hold a key.
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import type { ListView } from '../../../../shared/screening/lists.ts';
import type { Desk } from '../../model/desk.ts';
import { loadList } from './load.ts';

const TIMEOUT_MS = 5 * 60_000;

export async function updateList(desk: Desk, stop?: AbortSignal): Promise<ListView> {
  const { url } = desk.config.screening;
  const { host } = new URL(url);
  const signal = AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(stop ? [stop] : [])]);
  const failed = (why: string): UnavailableError =>
    new UnavailableError(`OFAC's list was not downloaded: ${host} ${why}.`);

  // OFAC redirects to a signed link that lasts a short while.
  const response = await fetch(url, { signal }).catch(() => {
    throw failed('did not answer');
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw failed(`answered with HTTP ${response.status}`);
  }

  async function* chunks(): AsyncIterable<Uint8Array> {
    try {
      yield* response.body ?? [];
    } catch {
      // Unless the desk is closing, what did arrive is a file that is cut short.
      stop?.throwIfAborted();
    }
  }

  const { readList } = await import('../../../../shared/screening/read-list.ts');
  const name = `The reply of ${host}`;
  const file = await readList(name, chunks());
  if (file.list !== 'ofac') throw new RefusedError(`${name} is not OFAC's SDN.XML.`);
  return loadList(desk, file);
}
