import { type Hex, isHex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { RefusedError } from '../../../shared/errors.ts';
import { CURVE_ORDER } from '../ecdsa.ts';
import { ed25519From } from '../ed25519.ts';
import type { OtherKeys, Signer, TonKey } from '../signer.ts';
import { SOFTWARE_KEYS } from '../software-keys.ts';
import type { Secrets } from './format.ts';

const MNEMONIC_WORDS = 24;

export async function signerFrom(secrets: Secrets): Promise<Signer & OtherKeys> {
  const { privateKey, tonMnemonic, tron, solana } = secrets;
  const { address, signTransaction, signTypedData } = privateKeyToAccount(privateKey);

  return {
    address,
    signTransaction,
    signTypedData,
    ton: tonMnemonic === undefined ? undefined : await tonKeyFrom(tonMnemonic),
    tron: tron && SOFTWARE_KEYS.tron(tron),
    solana: solana && SOFTWARE_KEYS.solana(solana),
  };
}

/** Unlike other parse errors, those for a secret never quote the input. */
export function parsePrivateKey(text: string): Hex {
  const key = asPrivateKey(text);
  if (key) return key;
  throw new RefusedError('That is not a private key: expected 64 hex digits, with or without 0x.');
}

export function asPrivateKey(text: string): Hex | null {
  const key = `0x${text.trim().replace(/^0x/i, '')}`;
  const isKey = isHex(key) && key.length === 66 && BigInt(key) > 0n && BigInt(key) < CURVE_ORDER;
  return isKey ? key : null;
}

async function tonKeyFrom(mnemonic: string): Promise<TonKey> {
  const { mnemonicToPrivateKey, mnemonicValidate } = await import('@ton/crypto');

  // The library turns any words at all into a key, so a typo would open some other, empty wallet.
  const words = mnemonic.trim().split(/\s+/);
  if (words.length !== MNEMONIC_WORDS || !(await mnemonicValidate(words))) {
    throw new RefusedError(
      `That is not a TON mnemonic of ${MNEMONIC_WORDS} words. Check their spelling and order.`,
    );
  }

  const { secretKey } = await mnemonicToPrivateKey(words);
  const { publicKey, sign } = ed25519From(secretKey.subarray(0, 32));
  return { publicKey, sign: async (hash) => sign(hash) };
}
