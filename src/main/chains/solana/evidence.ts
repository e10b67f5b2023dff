// Signatures show what a transaction asks for. Only a node can say that it landed and succeeded.
import { ed25519 } from '@noble/curves/ed25519';
import { base58 } from '@scure/base';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { base58Bytes } from '../../../shared/families/base58.ts';
import type { Instruction } from '../../journal/model/records.ts';
import {
  type Evidence,
  IF_IT_LANDED,
  NOT_IN_A_BLOCK,
  type Parties,
  type Payment,
} from '../evidence.ts';
import { decoded, InvalidProof } from '../invalid-proof.ts';
import { notFinal } from '../node-errors.ts';
import { decodeWire } from './decode.ts';
import { associatedAccount, dataOf, TOKEN_INSTRUCTIONS } from './programs.ts';
import { OPTIONS, readReceipts, solMoveIn, transferIn } from './receipts.ts';
import { base64Data } from './snapshot.ts';

const KEY_BYTES = 32;

const wireSchema = z.object({ transaction: base64Data }).nullable();

export const solanaEvidence: Evidence<'solana'> = {
  async gather({ node }, { tx }) {
    const params = [tx, { ...OPTIONS, encoding: 'base64' }];
    const landed = await node.ask('getTransaction', params, wireSchema);
    if (!landed) throw new UnavailableError(NOT_IN_A_BLOCK);
    return { family: 'solana', transaction: landed.transaction.toString('base64') };
  },

  async check(tx, proof, parties) {
    const { message, signatures, instructions } = decoded(`transaction ${tx}`, () =>
      decodeWire(Buffer.from(proof.transaction, 'base64')),
    );

    const [first] = signatures;
    if (!first || base58.encode(first.signature) !== tx)
      throw new InvalidProof(`the transaction's first signature is not ${tx}`);
    for (const { signer, signature } of signatures)
      if (!ed25519.verify(signature, message, base58.decode(signer)))
        throw new InvalidProof(`the signature of ${signer} does not fit the bytes of ${tx}`);

    return {
      block: null,
      payments: instructions.flatMap((each) => [...solMoveIn(each), ...tokensIn(each, parties)]),
      condition: IF_IT_LANDED,
      proved: [`${tx} is signed by ${signatures.map(({ signer }) => signer).join(' and ')}.`],
      needsNode: [
        `That ${tx} is in a block and succeeded, and who owned its token accounts then. Solana's RPC gives no proof of inclusion.`,
      ],
      unchecked: [],
    };
  },

  async confirm(chain, tx) {
    const [receipt] = await readReceipts(chain, [tx]);
    if (!receipt?.final) throw notFinal(chain.name, tx);

    const { block, error, moves: payments } = receipt;
    const ending = error === null ? 'succeeded' : `failed, because ${error}`;
    const sentence = `${tx} is finalized in slot ${block} of ${chain.name}, and ${ending}.`;
    return { sentence, block, payments };
  },
};

/** An instruction names token accounts. A party's associated account is derived, and so is known. */
function tokensIn(instruction: Instruction, { holders, tokens }: Parties): Payment[] {
  const { program, accounts } = instruction;
  const isAddress = (text: string): boolean => base58Bytes(text, KEY_BYTES) !== null;
  const ownerOf = (account: string, address: string): string | undefined =>
    holders
      .filter(isAddress)
      .find((holder) => associatedAccount(holder, { address, program }) === account);

  return transferIn(instruction).flatMap(({ from, to, amount }) => {
    // A plain `Transfer` names no mint, but an associated account can hold only its own.
    const token =
      dataOf(instruction)[0] === TOKEN_INSTRUCTIONS.transfer[0]
        ? tokens.filter(isAddress).find((mint) => ownerOf(to, mint) ?? ownerOf(from, mint))
        : accounts[1]?.address;
    if (!token) return [];

    const [payer, payee] = [ownerOf(from, token) ?? from, ownerOf(to, token) ?? to];
    return { token, from: payer || null, to: payee || null, amount };
  });
}
