import { grouped, own } from '../../../../shared/collections.ts';
import type { Search, SearchKey } from '../../../rails/kit/search.ts';
import { RAILS } from '../../../rails/registry.ts';
import type { Found } from './search.ts';

export async function askRails(search: Search, key: SearchKey): Promise<Found[]> {
  const rails = grouped(
    RAILS.filter(({ name, find }) => find && own(search.config.rails, name)),
    ({ name }) => name,
  );

  const found = rails.map(([{ name, find }]) =>
    search.ask(`the ${name} rail`, async () =>
      ((await find?.(search, key)) ?? []).map((each) => ({ ...each, rail: name })),
    ),
  );
  return (await Promise.all(found)).flat();
}
