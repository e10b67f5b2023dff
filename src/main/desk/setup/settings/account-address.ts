import { own } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { orRefuse, quoted } from '../../../../shared/parsed.ts';
import type { SettingsChange } from '../../../../shared/settings.ts';
import { hasTransfersFrom } from '../../../journal/queries/transfers.ts';
import { readAddress } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import type { ConfigEdit } from './config-store.ts';
import { refuseIfOwned } from './duplicates.ts';

type Change = Extract<SettingsChange, { kind: 'account-address' }>;

const KEY_SETTINGS = {
  'aws-kms': { tron: 'tronKeyId', solana: 'solanaKeyId' },
  pkcs11: { tron: 'tronKey', solana: 'solanaKey' },
} as const;

/**
 * Sets the Tron or Solana address of an account whose keys are outside the home. Where there is a
 * key the address is read from it, since money sent to a mistyped one would be lost.
 */
export async function setAddress(desk: Desk, change: Change): Promise<ConfigEdit> {
  const { account: name, family, text } = change;
  const account = own(desk.config.accounts, name);
  if (!account) throw new RefusedError(`The configuration has no account ${quoted(name)}.`);

  const { signer } = account;
  const { title, parseAddress } = FAMILIES[family];
  if (signer.kind !== 'watch' && signer.kind !== 'aws-kms' && signer.kind !== 'pkcs11') {
    throw new RefusedError(
      `The signer of ${quoted(name)} is ${signer.kind}. An address on ${title} can be set this way only for watch, aws-kms or pkcs11.`,
    );
  }

  const key = signer.kind === 'watch' ? null : { [KEY_SETTINGS[signer.kind][family]]: text };
  const address = key
    ? await readAddress(desk, { ...account, name, signer: { ...signer, ...key } }, family)
    : orRefuse(parseAddress(text));

  const before = account[family]?.address;
  if (before && before !== address && (await hasTransfersFrom(desk.journal.db, before))) {
    throw new RefusedError(
      `${before} has transfers in the journal, and only its account can refund them. Add another account for ${address}.`,
    );
  }

  return (file) => {
    const saved = own(file.accounts ?? {}, name);
    if (saved?.signer.kind !== signer.kind || saved[family]?.address !== before)
      throw new RefusedError(`The account ${quoted(name)} was changed meanwhile. Try again.`);

    refuseIfOwned(file, name, [address]);
    Object.assign(saved.signer, key);
    saved[family] = { address };
  };
}
