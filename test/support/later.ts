import { createRouterClient } from '@orpc/server';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Principal } from '../../src/main/access/principal.ts';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { contextOf, type Home } from '../../src/main/hosts/home.ts';
import { journalOf } from '../../src/main/journal/journal.ts';

/** The home's API, for any user, with the journal's clock some days ahead. The chains' clocks stay. */
export function daysLater(home: Home, days: number, principal: Principal = LOCAL_USER): Api {
  const now = () => new Date(Date.now() + days * 86_400_000);
  const open: Home['open'] = async (by = principal) => {
    const desk = await home.open(by);
    const store = await home.storage.open(desk.config.network);
    return { ...desk, now, journal: journalOf(store, by.name, now) };
  };
  return createRouterClient(router, { context: contextOf({ ...home, open }, principal) });
}
