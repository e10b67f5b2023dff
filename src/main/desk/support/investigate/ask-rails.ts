import { grouped, own } from '../../../../shared/collections.ts';
import type { AnyRail } from '../../../rails/kit/rail.ts';
import type { Discovery, Landed, Search, SearchKey } from '../../../rails/kit/search.ts';
import { RAILS } from '../../../rails/registry.ts';
import type { Found } from './search.ts';

export function askRails(search: Search, key: SearchKey): Promise<Found[]> {
  return askEach(search, ({ find }) => find && (() => find(search, key)));
}

export function askRailsAbout(search: Search, landed: Landed): Promise<Found[]> {
  return askEach(search, ({ findIn }) => findIn && (() => findIn(search, landed)));
}

/** Of each rail that is set up, the first route that can answer is asked. */
async function askEach(
  search: Search,
  questionFor: (rail: AnyRail) => (() => Promise<Discovery[]>) | undefined,
): Promise<Found[]> {
  const questions = RAILS.flatMap((rail) => {
    const ask = own(search.config.rails, rail.name) && questionFor(rail);
    return ask ? { name: rail.name, ask } : [];
  });

  const found = grouped(questions, ({ name }) => name).map(([{ name, ask }]) =>
    search.ask(`the ${name} rail`, async () =>
      (await ask()).map((each) => ({ ...each, rail: name })),
    ),
  );
  return (await Promise.all(found)).flat();
}
