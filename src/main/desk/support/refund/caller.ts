import { own } from '../../../../shared/collections.ts';
import { addressOn, type Config } from '../../../../shared/config.ts';
import type { AddressOn, Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { findAccount, whyCannotSign } from '../../../signers/open.ts';

/**
 * Who signs and pays for a permissionless call about `owner`'s money: the `named` account, else the
 * owner if it is one of ours, else the default account.
 */
export function callerFor<F extends Family = 'evm'>(
  config: Config,
  owner: string,
  named?: string,
  family = 'evm' as F,
): Parsed<AddressOn<F>> {
  const names = Object.keys(config.accounts);
  const name =
    named ??
    findAccount(config, owner)?.name ??
    config.defaults.account ??
    (names.length === 1 ? names[0] : undefined);
  if (name === undefined)
    return {
      error: `${owner} is no account of this desk. Name an account to pay the gas, or choose a default account in Settings.`,
    };

  const account = own(config.accounts, name);
  if (!account) return { error: `The configuration has no account ${quoted(name)}.` };

  const address = addressOn(account, family);
  if (!address) return { error: `"${name}" has no address on ${FAMILIES[family].title}.` };

  const error = whyCannotSign(config, address);
  return error ? { error } : { value: address as AddressOn<F> };
}
