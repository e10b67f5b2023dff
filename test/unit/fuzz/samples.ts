// Valid transactions to damage. Each pays AMOUNT of a token, and is signed with a fixed key.
import { ed25519 } from '@noble/curves/ed25519';
import { base58 } from '@scure/base';
import { encodeMessage, encodeTransaction } from '../../../src/main/chains/solana/message.ts';
import {
  associatedAccount,
  memo,
  TOKEN_PROGRAM,
  transferChecked,
} from '../../../src/main/chains/solana/programs.ts';
import { tokenCall } from '../../../src/main/chains/tron/contracts.ts';
import { sha256 } from '../../../src/main/chains/tron/inclusion.ts';
import { encodeRaw, field, integer } from '../../../src/main/chains/tron/protobuf.ts';
import { tronAddressOf } from '../../../src/shared/families/tron.ts';

export const AMOUNT = 1_250_500_000n;

const [owner, payee, token] = ['11', '22', '33'].map((byte) => tronAddressOf(byte.repeat(20))) as [
  string,
  string,
  string,
];
const raw = encodeRaw({
  ...{ referenceBlock: 'ab'.repeat(32), expiration: 2e12, timestamp: 1e12, feeLimit: 9n, owner },
  ...tokenCall('transfer', token, payee, AMOUNT),
});

/** With the result code of success. */
export const tronLeafOf = (bytes: Buffer): Buffer =>
  Buffer.concat([field(1, bytes), field(5, integer(3, 1))]);

export const TRON = { owner, payee, token, raw, id: sha256(raw).toString('hex') };

const KEY = Buffer.alloc(32, 7);
const payer = base58.encode(ed25519.getPublicKey(KEY));
const [holder, address] = [base58.encode(Buffer.alloc(32, 8)), base58.encode(Buffer.alloc(32, 9))];
const mint = { address, program: TOKEN_PROGRAM, decimals: 6, canChargeFee: false };
const [from, to] = [associatedAccount(payer, mint), associatedAccount(holder, mint)];
const message = encodeMessage(payer, address, [
  transferChecked(mint, payer, from, to, AMOUNT),
  memo('A-1'),
]);

export function signedOnSolana(bytes: Buffer): { id: string; wire: Buffer } {
  const signature = Buffer.from(ed25519.sign(bytes, KEY));
  return { id: base58.encode(signature), wire: encodeTransaction(bytes, signature) };
}

export const SOLANA = {
  ...{ owner: payer, payee: holder, token: address, message },
  ...signedOnSolana(message),
};
