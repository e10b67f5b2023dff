import { own } from '../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { parseAnyAddress } from '../../../shared/families/addresses.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { TransferQuery } from '../../../shared/views.ts';

/** The same query with its accounts as the journal has them: an address on each family. */
export function withAddresses(config: Config, query: TransferQuery): TransferQuery {
  const accounts = query.accounts?.flatMap((text) => {
    const named = own(config.accounts, text);
    if (named) return addressesOf(named);

    const address = parseAnyAddress(text);
    if ('value' in address) return address.value;
    throw new RefusedError(`${quoted(text)} is neither the name of an account nor an address.`);
  });
  return { ...query, accounts };
}
