import type { Config, ConfigInput } from '../../../../shared/config.ts';
import { addressOn } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { parseAnyAddress } from '../../../../shared/families/addresses.ts';
import { FAMILY_NAMES } from '../../../../shared/families/registry.ts';
import { quoted } from '../../../../shared/parsed.ts';

/** An account is found by its address, so two with one address could not be told apart. */
export function refuseIfKnown(
  { accounts = {} }: Pick<ConfigInput | Config, 'accounts'>,
  name: string,
  addresses: readonly (string | undefined)[],
): void {
  for (const [other, account] of Object.entries(accounts)) {
    if (other.toLowerCase() === name.toLowerCase()) {
      throw new RefusedError(`There is already an account ${quoted(other)}. Choose another name.`);
    }

    const theirs = FAMILY_NAMES.map((family) => parseAnyAddress(addressOn(account, family) ?? ''));
    if (theirs.some((each) => 'value' in each && addresses.includes(each.value))) {
      throw new RefusedError(`The account ${quoted(other)} already has this key's address.`);
    }
  }
}
