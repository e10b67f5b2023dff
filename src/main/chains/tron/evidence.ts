// A header commits to each transaction and its result code, and to no log.
import { bytesToHex, recoverAddress } from 'viem';
import type { z } from 'zod';
import { failureIn, UnavailableError } from '../../../shared/errors.ts';
import { type TronAddress, tronAddressOf } from '../../../shared/families/tron.ts';
import type { TransactionProofOn } from '../../../shared/proofs.ts';
import { type Evidence, IF_IT_LANDED, NOT_IN_A_BLOCK } from '../evidence.ts';
import { decoded, InvalidProof } from '../invalid-proof.ts';
import { notFinal } from '../node-errors.ts';
import { decodeHeader, decodeTransaction } from './decode.ts';
import { blockIdOf, pathOf, rootOf, sha256, wholeBlockSchema } from './inclusion.ts';
import { readReceipt } from './receipts.ts';
import { readBlock } from './snapshot.ts';

type Proof = TransactionProofOn<'tron'>;

const SIGNATURE_BYTES = 65;

const bytesOf = (hex: string): Buffer => Buffer.from(hex, 'hex');

export const tronEvidence: Evidence<'tron'> = {
  async gather(chain, { tx, block }) {
    const number = block ?? (await readReceipt(chain, tx))?.block;
    if (number === undefined) throw new UnavailableError(NOT_IN_A_BLOCK);

    const params = { id_or_num: `${number}`, detail: true };
    const whole = await chain.node.ask('wallet/getblock', params, wholeBlockSchema);
    return proveInBlock(whole, tx);
  },

  async check(tx, { transaction, inclusion }, { chainId }) {
    const leaf = bytesOf(transaction);
    const { raw, signatures, owner, result, payment, isCall } = decoded(`transaction ${tx}`, () =>
      decodeTransaction(leaf),
    );
    const id = sha256(raw);
    if (id.toString('hex') !== tx)
      throw new InvalidProof(`the transaction's bytes do not hash to ${tx}`);

    // An account, and so a witness too, can give a permission to other keys. Only state shows that.
    const signers = await Promise.all(signatures.map((signature) => signerOf(id, signature)));
    const bySender = signers.includes(owner);
    const signed = bySender ? [`Its sender, ${owner}, signed it.`] : [];
    const unchecked = bySender ? [] : [`That ${owner} permitted the other keys that signed ${tx}.`];
    const hasSucceeded = result === 'SUCCESS';
    const payments = hasSucceeded && payment ? [payment] : [];

    if (!inclusion) {
      const proved = [`${tx} is the hash of a transaction of ${owner}.`, ...signed];
      const needsNode = [
        `That ${tx} is in a block and succeeded. The block that the node gave did not hash to its own id and root.`,
      ];
      return { block: null, payments, condition: IF_IT_LANDED, proved, needsNode, unchecked };
    }

    const { number, witness } = await checkInclusion(tx, leaf, inclusion);
    const { blockId, signer } = inclusion;
    const ending = hasSucceeded ? 'succeeded' : `failed with ${result}`;
    return {
      block: { number, hash: blockId },
      payments,
      condition: isCall ? 'If the token did what the call asked' : null,
      proved: [
        `${tx} is in block ${number} of chain ${chainId}, and ${ending}.`,
        ...signed,
        ...(signer === witness ? [`The block's witness, ${witness}, signed the header.`] : []),
      ],
      needsNode: [
        `That the witness of block ${number} was an elected one, and that the block is solid.`,
        ...(isCall && hasSucceeded
          ? [`What ${tx} logged. Tron's header covers a call and its result code, but no log.`]
          : []),
      ],
      unchecked: [
        ...unchecked,
        ...(signer === witness
          ? []
          : [`That ${signer} may sign blocks for the witness ${witness}.`]),
      ],
    };
  },

  async confirm(chain, tx, { inclusion }) {
    const { name, final } = chain;
    const number = inclusion && Number(decodeHeader(bytesOf(inclusion.header)).number);
    if (number !== null) {
      if (number > final.number) throw notFinal(name, `block ${number}`);

      const { id } = await readBlock(chain, number);
      if (id !== inclusion?.blockId)
        throw new InvalidProof(`the node of ${name} has another block ${number}, ${id}`);
    }

    const receipt = await readReceipt(chain, tx);
    if (!receipt?.final) throw notFinal(name, tx);

    const { block, error, moves: payments } = receipt;
    const sentence = inclusion
      ? `Block ${block} of ${name} is solid, and has the id that the file gives.`
      : `${tx} is in solid block ${block} of ${name}, and ${error === null ? 'succeeded' : 'failed'}.`;
    return { sentence, block, payments };
  },
};

/** One transaction whose JSON loses some of its bytes leaves its whole block with no proof. */
async function proveInBlock(
  { blockID, block_header, transactions }: z.output<typeof wholeBlockSchema>,
  tx: string,
): Promise<Proof> {
  const index = transactions.findIndex(({ id }) => id === tx);
  const leaf = transactions[index]?.bytes;
  if (!leaf) throw new UnavailableError(`Block ${blockID} from Tron's node lacks the transaction.`);

  const { raw_data: header, witness_signature: signature } = block_header;
  const hashes = transactions.map(({ bytes }) => sha256(bytes));
  const inclusion = {
    path: pathOf(hashes, index),
    header: header.toString('hex'),
    blockId: blockID,
    witnessSignature: signature.toString('hex'),
    signer: (await signerOf(sha256(header), signature)) ?? '',
  };
  const fault = await failureIn(() => checkInclusion(tx, leaf, inclusion));
  return { family: 'tron', transaction: leaf.toString('hex'), inclusion: fault ? null : inclusion };
}

async function checkInclusion(
  tx: string,
  leaf: Buffer,
  { path, blockId, witnessSignature, signer, ...rest }: NonNullable<Proof['inclusion']>,
): Promise<{ number: number; witness: TronAddress }> {
  const header = bytesOf(rest.header);
  const { number, root, witness } = decoded("the block's header", () => decodeHeader(header));

  if (blockIdOf(header, number) !== blockId)
    throw new InvalidProof(`the header does not hash to the block id ${blockId}`);
  if (!rootOf(leaf, path).equals(root))
    throw new InvalidProof(`the Merkle path of ${tx} does not lead to the header's txTrieRoot`);
  if ((await signerOf(sha256(header), bytesOf(witnessSignature))) !== signer)
    throw new InvalidProof(`the header of block ${number} is not signed by ${signer}`);
  return { number: Number(number), witness };
}

/** java-tron ignores what follows r, s and v. */
async function signerOf(hash: Buffer, signature: Buffer): Promise<TronAddress | null> {
  const signed = {
    hash: bytesToHex(hash),
    signature: bytesToHex(signature.subarray(0, SIGNATURE_BYTES)),
  };
  return recoverAddress(signed).then(tronAddressOf, () => null);
}
