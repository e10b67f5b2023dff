// Polymer's proof of an EVM log, as its CrossL2ProverV2 reads it: a signed root of Polymer's state,
// the log, and the path from the one to the other in an IAVL tree.
import {
  bytesToHex,
  checksumAddress,
  concat,
  type Hex,
  hexToBigInt,
  hexToBytes,
  isAddressEqual,
  keccak256,
  numberToHex,
  recoverAddress,
  sha256,
  size,
  stringToHex,
  zeroHash,
} from 'viem';
import type { PolymerTrust, ProvenLog } from '../../../../shared/proofs.ts';
import { InvalidProof } from '../../invalid-proof.ts';

type Decoded = {
  root: Hex;
  signature: { r: Hex; s: Hex; v: bigint };
  /** Polymer's own height, as the 8 bytes that are signed. */
  height: Hex;
  log: ProvenLog;
  leafPrefix: Hex;
  steps: { before: Hex; after: Hex }[];
};

const HEAD_BYTES = 128;

/** Half of secp256k1's order. A signature with a higher `s` is the mirror image of another. */
const HIGHEST_S = 0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0n;

/** Decodes the proof, and verifies nothing. */
function decodePolymerProof(proof: Hex): Decoded {
  if (!/^0x[\da-f]*$/i.test(proof) || proof.length % 2 !== 0) {
    throw new InvalidProof('it is not hex');
  }
  const bytes = hexToBytes(proof);
  let at = 0;

  const take = (count: number, what: string): Hex => {
    if (count < 0 || at + count > bytes.length) {
      throw new InvalidProof(`its ${what} does not fit, at byte ${at}`);
    }
    at += count;
    return bytesToHex(bytes.subarray(at - count, at));
  };
  const number = (count: number, what: string): number => Number(take(count, what));

  const root = take(32, 'root');
  const [r, s, v] = [take(32, 'signature'), take(32, 'signature'), take(1, 'signature')];
  const chainId = number(4, 'chain');
  const height = take(8, 'height');
  const block = BigInt(take(8, 'block'));
  const [receiptIndex, logIndex] = [number(4, 'receipt index'), number(4, 'log index')];
  const [topicCount, logEnd] = [number(1, 'topic count'), number(2, 'log length')];

  const emitter = checksumAddress(take(20, 'emitter'));
  const topics = Array.from({ length: topicCount }, () => take(32, 'topic'));
  const data = take(logEnd - HEAD_BYTES - 20 - 32 * topicCount, 'data');

  // Each offset in the path counts the two bytes that begin its part.
  const stepCount = number(1, 'path');
  const leafPrefix = take(number(1, 'path') - 2, 'leaf');
  const steps = Array.from({ length: stepCount }, () => {
    const [split, end] = [number(1, 'step'), number(1, 'step')];
    return { before: take(split - 2, 'step'), after: take(end - split, 'step') };
  });
  if (at < bytes.length) throw new InvalidProof(`it goes on after its path, at byte ${at}`);

  const log = { chainId, block, receiptIndex, logIndex, emitter, topics, data };
  return { root, signature: { r, s, v: BigInt(v) }, height, log, leafPrefix, steps };
}

/**
 * Returns the log, if the trusted signer signed it. The number of topics is not signed, so data
 * could pass for a topic. The caller therefore says how many topics its event has.
 */
export async function verifyPolymerProof(
  proof: Hex,
  trust: PolymerTrust,
  topicCount: number,
): Promise<ProvenLog> {
  const decoded = decodePolymerProof(proof);
  const { log } = decoded;

  if (log.topics.length !== topicCount) {
    throw new InvalidProof(`its log has ${log.topics.length} topics, and not ${topicCount}`);
  }
  if (rootOf(decoded, trust) !== decoded.root) {
    throw new InvalidProof('its path does not lead from the log to the signed root');
  }
  if (!(await isSigned(decoded, trust))) {
    throw new InvalidProof(`${trust.signer} has not signed it for chain ${trust.chainId}`);
  }
  return log;
}

function rootOf({ log, leafPrefix, steps }: Decoded, { clientType }: PolymerTrust): Hex {
  const { chainId, block, receiptIndex, logIndex, emitter, topics, data } = log;
  const key = `chain/${chainId}/storedLogs/${clientType}/${block}/${receiptIndex}/${logIndex}`;
  const value = sha256(keccak256(concat([emitter, ...topics, data])));
  const leaf = concat([leafPrefix, stringToHex(key), numberToHex(size(value)), value]);

  return steps.reduce(
    (hash, { before, after }) => sha256(concat([before, hash, after])),
    sha256(leaf),
  );
}

async function isSigned(
  { root, height, signature }: Decoded,
  { signer, chainId }: PolymerTrust,
): Promise<boolean> {
  // viem accepts another `v` and a high `s`, but the contract rejects both.
  if (![27n, 28n].includes(signature.v) || hexToBigInt(signature.s) > HIGHEST_S) return false;

  const state = keccak256(concat([root, height]));
  const hash = keccak256(concat([zeroHash, numberToHex(chainId, { size: 32 }), state]));
  const recovered = await recoverAddress({ hash, signature }).catch(() => null);
  return recovered !== null && isAddressEqual(recovered, signer);
}
