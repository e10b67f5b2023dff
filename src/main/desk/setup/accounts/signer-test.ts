import type { Address } from 'viem';
import { must } from '../../../../shared/collections.ts';
import type { AccountConfig } from '../../../../shared/config.ts';
import { addressesOf, chainsOf } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import {
  KEY_FAMILIES,
  type KeyFamily,
  type KeyTest,
  type KeyTests,
  type SignerTest,
} from '../../../../shared/keys.ts';
import { listed } from '../../../../shared/words.ts';
import { readSafe } from '../../../chains/evm/safe.ts';
import { WrongAppError } from '../../../signers/ledger/errors.ts';
import { findAccount, holdsKey, openSigner, refuseUnlessSignable } from '../../../signers/open.ts';
import { readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';

/** It is no transaction on Tron, where its first byte is no protobuf tag, or on Solana, where it is too short. */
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

  const tests: KeyTests = { ton: 'no-wallet' };
  const hasTwoApps = account.signer.kind === 'ledger' && account.tron && account.signer.tronPath;
  /** A Ledger runs one app at a time, so one test can reach only one of its two keys. */
  function inOtherApp(error: unknown): 'other-app' {
    if (hasTwoApps && error instanceof WrongAppError && !tests.evm) return 'other-app';
    throw error;
  }

  await testEvmKey(desk, account).catch((error: unknown) => {
    tests.evm = inOtherApp(error);
  });
  if (ton) tests.ton = await testTonKey(desk, account, ton);
  for (const family of KEY_FAMILIES) {
    const address = account[family]?.address;
    if (address) tests[family] = await testKey(desk, account, family, address).catch(inOtherApp);
  }
  return tests;
}

async function testEvmKey(desk: Desk, account: AccountConfig): Promise<void> {
  const signer = await openSigner(desk, addressesOf(account)[0]);
  await signer.signTypedData({
    domain: { name: 'Waybill' },
    types: { SignerTest: [{ name: 'note', type: 'string' }] },
    primaryType: 'SignerTest',
    message: { note: NOTE },
  });
}

async function testTonKey(
  desk: Desk,
  { signer }: AccountConfig,
  ton: NonNullable<AccountConfig['ton']>,
): Promise<KeyTests['ton']> {
  const key = holdsKey(signer, 'ton') && (await openSigner(desk, ton.address)).ton;
  if (!key) return 'elsewhere';

  await (await import('./ton/wallet.ts')).testKey(desk.config, key, ton, NOTE);
  return 'signed';
}

async function testKey(
  desk: Desk,
  { signer }: AccountConfig,
  family: KeyFamily,
  address: string,
): Promise<KeyTest> {
  const key = holdsKey(signer, family) && (await openSigner(desk, address))[family];
  if (!key) return 'elsewhere';
  if (key.address !== address) {
    throw new RefusedError(
      `The signer's address on ${FAMILIES[family].title} is ${key.address}, but the configuration gives ${address}.`,
    );
  }
  // Its app parses what it is given, and would refuse a note.
  if (signer.kind === 'ledger') return 'address-only';

  // Only a practice key reads the chain's id, and it takes that of any practice chain.
  await key.sign(Buffer.from(NOTE), Object.values(desk.config.chains)[0]?.id ?? 0);
  return 'signed';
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
