import type { Address } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { addressesOf, chainsOf } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { SignerTest } from '../../../../shared/keys.ts';
import { listed } from '../../../../shared/words.ts';
import { readSafe } from '../../../chains/evm/safe.ts';
import { findAccount, openSigner, refuseUnlessSignable } from '../../../signers/open.ts';
import { readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';

const NOTE = 'Waybill is testing this signer. This signature allows nothing.';

/** `account` is a name or an address. Left out, it is the default account. */
export function checkSigner({ config }: Desk, account: string | undefined): void {
  const address =
    account && findAccount(config, account)
      ? account
      : addressesOf(readChoices(config, { account }).account)[0];
  refuseUnlessSignable(config, [address]);
}

/** Has each of an account's keys sign a note. The signatures are verified, and then dropped. */
export async function testSigner(desk: Desk, name: string): Promise<SignerTest> {
  const { config } = desk;
  const { account } = readChoices(config, { account: name });
  const { ton } = account;
  if (account.signer.kind === 'safe') return testSafe(desk, must(account.address));
  if (account.signer.kind === 'tonconnect')
    return (await import('./ton/wallet.ts')).testPairing(desk, must(ton).address);

  const signer = await openSigner(desk, addressesOf(account)[0]);
  await signer.signTypedData({
    domain: { name: 'Waybill' },
    types: { SignerTest: [{ name: 'note', type: 'string' }] },
    primaryType: 'SignerTest',
    message: { note: NOTE },
  });
  if (!ton) return { ton: 'no-wallet' };
  if (!signer.ton) return { ton: 'elsewhere' };

  await (await import('./ton/wallet.ts')).testKey(config, signer.ton, ton, NOTE);
  return { ton: 'signed' };
}

async function testSafe({ config, chains }: Desk, address: Address): Promise<SignerTest> {
  const views = chains.views();
  const found: string[] = [];
  const missing: string[] = [];

  for (const chain of Object.keys(chainsOf(config, 'evm'))) {
    const safe = await readSafe(await views({ chain }), address);
    if (safe) found.push(`${chain} (${safe.threshold} of ${safe.owners} owners sign)`);
    else missing.push(chain);
  }
  if (found.length === 0) throw new RefusedError(`There is no Safe at ${address} on any chain.`);

  const absent =
    missing.length > 0 ? ` It does not exist on ${listed(missing)}, so send it nothing there.` : '';
  return { seen: `The Safe is on ${listed(found)}.${absent}` };
}
