import { createHash } from 'node:crypto';
import { must } from '../../../../../shared/collections.ts';
import type { AccountConfig, Config } from '../../../../../shared/config.ts';
import { chainsOf } from '../../../../../shared/config.ts';
import { RefusedError } from '../../../../../shared/errors.ts';
import type { TonWalletKind } from '../../../../../shared/families/ton.ts';
import type { SignerTest } from '../../../../../shared/keys.ts';
import { requestFor } from '../../../../chains/ton/outbox/wallet-app.ts';
import { canonical } from '../../../../chains/ton/snapshot.ts';
import { openWallet } from '../../../../chains/ton/wallets.ts';
import type { TonKey } from '../../../../signers/signer.ts';
import type { Desk } from '../../../model/desk.ts';

export async function walletOf(
  config: Config,
  { publicKey }: TonKey,
  wallet: TonWalletKind,
): Promise<AccountConfig['ton']> {
  const [chain] = Object.values(chainsOf(config, 'ton'));
  if (!chain) {
    throw new RefusedError(
      "Add a TON chain to the configuration first: a wallet's address needs its id.",
    );
  }

  return { address: canonical((await openWallet(wallet, publicKey, chain.id)).address), wallet };
}

/** Checks that the key is the wallet's, and has it sign a note. */
export async function testKey(
  config: Config,
  key: TonKey,
  ton: NonNullable<AccountConfig['ton']>,
  note: string,
): Promise<void> {
  const wallet = await walletOf(config, key, ton.wallet);
  if (wallet?.address !== ton.address) {
    throw new RefusedError(
      `The signer's ${ton.wallet} wallet on TON is ${wallet?.address}, but the configuration gives ${ton.address}.`,
    );
  }

  // The note is not a cell, so its hash cannot be that of a message to a wallet.
  const { id } = must(Object.values(chainsOf(config, 'ton'))[0]);
  await key.sign(createHash('sha256').update(note).digest(), id);
}

/** A wallet app sends whatever it signs, so it is not asked to sign a test. */
export async function testPairing(desk: Desk, address: string): Promise<SignerTest> {
  const chain = await desk.chains
    .views()
    .on('ton', { chain: must(Object.keys(chainsOf(desk.config, 'ton'))[0]) });

  await requestFor(desk, chain, address);
  return {
    seen: `This home is paired with its wallet app, and ${chain.name} answers for the wallet. The app itself was not asked.`,
  };
}
