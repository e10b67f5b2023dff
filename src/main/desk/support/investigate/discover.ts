import { must } from '../../../../shared/collections.ts';
import { chainsOf } from '../../../../shared/config.ts';
import { familyByForm } from '../../../../shared/families/addresses.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES, FAMILY_NAMES } from '../../../../shared/families/registry.ts';
import { RAILS } from '../../../rails/registry.ts';
import { askRails } from './ask-rails.ts';
import { finderOf } from './finders.ts';
import type { Found, Recorded } from './search.ts';
import type { Subject } from './text.ts';

/** Every transfer that a hash, an address or an id leads to, on any chain and rail. */
export async function discover(search: Recorded, { kind, value }: Subject): Promise<Found[]> {
  if (kind === 'address')
    return (await finderOf(must(familyByForm(value)))).byAddress(search, value);

  async function byTxId(family: Family): Promise<Found[] | null> {
    const id = kind === 'hash' && FAMILIES[family].parseTxId(value);
    const isSetUp = Object.keys(chainsOf(search.config, family)).length > 0;
    return id && isSetUp ? (await finderOf(family)).byTxId(search, id) : null;
  }

  // These nodes say at once whether a hash is theirs, which spares asking every service.
  for (const family of FAMILY_NAMES.filter((each) => each !== 'ton')) {
    const here = await byTxId(family);
    if (here) return here;
  }

  // A service may name only one transfer of a transaction that began many. TON is last, since its
  // nodes cannot look a hash up, and every wallet's history is read instead.
  const named = await askRails(search, { kind: 'id', id: value });
  const mayBeOnTon = named.every(({ rail }) =>
    RAILS.some(({ name, ends }) => name === rail && ends.from === 'ton'),
  );
  return [...((mayBeOnTon && (await byTxId('ton'))) || []), ...named];
}
