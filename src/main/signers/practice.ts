import { type Hex, hexToBytes, keccak256, stringToHex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { RefusedError } from '../../shared/errors.ts';
import { ALL_PRACTICE_CHAINS } from '../../shared/practice-network.ts';
import { ed25519From } from './ed25519.ts';
import type { Signer, TonKey } from './signer.ts';
import { solanaKeyFrom, tronKeyFrom } from './software-keys.ts';

/** Anyone can work this key out from the name, so it must never hold real money. */
export function practiceKey(name: string): Hex {
  return keccak256(stringToHex(`Waybill practice account: ${name}`));
}

/** The seed of the same account's Ed25519 key on TON. */
export function practiceTonSeed(name: string): Buffer {
  return Buffer.from(hexToBytes(practiceKey(`${name} on TON`)));
}

export function practiceTronKey(name: string): Hex {
  return practiceKey(`${name} on Tron`);
}

export function practiceSolanaSeed(name: string): Buffer {
  return Buffer.from(hexToBytes(practiceKey(`${name} on Solana`)));
}

export function createPracticeSigner(name: string): Signer {
  const account = privateKeyToAccount(practiceKey(name));
  const ton = ed25519From(practiceTonSeed(name));

  return {
    address: account.address,
    async signTransaction(transaction) {
      refuseUnlessPractice(transaction.chainId);
      return account.signTransaction(transaction);
    },
    async signTypedData(data) {
      const chainId = data.domain?.chainId;
      if (chainId !== undefined) refuseUnlessPractice(Number(chainId));
      return account.signTypedData(data);
    },
    ton: forPracticeOnly({ ...ton, sign: async (hash) => ton.sign(hash) }),
    tron: forPracticeOnly(tronKeyFrom(practiceTronKey(name))),
    solana: forPracticeOnly(solanaKeyFrom(practiceSolanaSeed(name))),
  };
}

function forPracticeOnly<Key extends Pick<TonKey, 'sign'>>(key: Key): Key {
  const sign: Key['sign'] = async (bytes, chainId) => {
    refuseUnlessPractice(chainId);
    return key.sign(bytes, chainId);
  };
  return { ...key, sign };
}

function refuseUnlessPractice(chainId: number): void {
  if (Object.values(ALL_PRACTICE_CHAINS).some(({ id }) => id === chainId)) return;
  throw new RefusedError(
    `A practice key signs only for practice chains, and ${chainId} is not one.`,
  );
}
