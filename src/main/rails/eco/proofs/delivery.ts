// Proves whether intents were delivered, without trusting any single node.

import { type Address, type Hex, numberToHex } from 'viem';
import { z } from 'zod';
import { chunked, grouped, must, unique, zip } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { DeliveryProof } from '../../../../shared/proofs.ts';
import { readAll } from '../../../chains/evm/multicall.ts';
import { unlessRefused } from '../../../chains/evm/node.ts';
import {
  type AgreedBlock,
  agreedBlock,
  disagreement,
  lastFinal,
  type ProofNode,
  proofNodesOf,
} from '../../../chains/evm/proofs/agreement.ts';
import { readBlock, type Snapshot } from '../../../chains/evm/snapshot.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import { behind, NodeRefusal } from '../../../chains/node-errors.ts';
import type { Carried, RailContext } from '../../kit/rail.ts';
import { hex } from '../../kit/wire.ts';
import { claimantOf, isSolver } from '../contracts.ts';
import type { EcoOrder } from '../terms.ts';
import { claimantSlot } from './portal-build.ts';
import { isProvenFulfilled, provenPortal, verdictAt } from './verdict.ts';
import { writeIntent } from './written-intent.ts';

/** Some intents of one Portal. */
type Question = { chain: Snapshot; proofNodes: ProofNode[]; portal: Address; orders: EcoOrder[] };

type Answer = { fulfilled: boolean; evidence: DeliveryProof['evidence'] };

/** No proof is available, and `because` says why. */
type Lacking = { because: string };

const SLOTS_PER_REQUEST = 100;

/**
 * anvil's `setBalance` changes the state under its head, and no proof fits that block ever after.
 * The parent of a final block is final too, and a false proof fits none of them.
 */
const BLOCKS_TRIED = 3;

/** The values that a node states beside its proofs are never read. */
const replySchema = z.object({
  accountProof: z.array(hex),
  storageProof: z.array(z.object({ proof: z.array(hex) })),
});

export async function proveDeliveries(
  { destination: chain }: RailContext,
  transfers: readonly Carried<EcoOrder>[],
): Promise<DeliveryProof[]> {
  const proofNodes = proofNodesOf(chain);
  const final = await lastFinal(chain, proofNodes);
  const all = transfers.map(({ plan }) => plan.order);
  const proofs = new Map<EcoOrder, DeliveryProof>();

  for (const group of grouped(all, ({ route }) => route.portal)) {
    for (const orders of chunked(group, SLOTS_PER_REQUEST)) {
      const question = { chain, proofNodes, portal: group[0].route.portal, orders };
      const [{ number, hash, time }, answers] = await settle(question, final);

      for (const [order, { fulfilled, evidence }] of zip(orders, answers)) {
        proofs.set(order, {
          verdict: verdictAt(time, order.route, fulfilled),
          block: { number, hash, time },
          nodes: proofNodes.length,
          intent: writeIntent(order),
          evidence,
        });
      }
    }
  }
  return all.map((order) => must(proofs.get(order)));
}

/** After a false proof, this never falls back to an unproven read. */
async function settle(question: Question, final: number): Promise<[AgreedBlock, Answer[]]> {
  const { chain, proofNodes } = question;
  let reason: InvalidProof | undefined;

  for (let number = final; number > final - BLOCKS_TRIED && number >= 0; number--) {
    const block = await agreedBlock(chain.name, proofNodes, number);
    try {
      const answers = await askForProofs(question, block);
      if (Array.isArray(answers)) return [block, answers];
      if (!reason) return [block, await askForReads(question, block, answers)];
    } catch (error) {
      if (!(error instanceof InvalidProof)) throw error;
      reason ??= error;
    }
  }
  throw new UnavailableError(
    `A node of ${chain.name} gave a false proof at block ${final}: ${reason?.message}. Check the nodes in Settings.`,
  );
}

/** A proof that fits the agreed block is as good from one node as from all. */
async function askForProofs(question: Question, block: AgreedBlock): Promise<Answer[] | Lacking> {
  const { chain, proofNodes } = question;
  const { header, number } = block;

  if (!header) {
    // Some chains hash their headers in a way of their own, but then they do so for every block.
    const other = await agreedBlock(chain.name, proofNodes, Math.max(number - BLOCKS_TRIED, 0));
    if (other.header) throw new InvalidProof("the block's header does not give its hash");
    return { because: `${chain.name} does not hash its headers as Ethereum does` };
  }

  const failures: Error[] = [];
  for (const proofNode of proofNodes) {
    try {
      return await proofsFrom(proofNode, question, number, header);
    } catch (error) {
      if (!(error instanceof UnavailableError || error instanceof InvalidProof)) throw error;
      if (!(error instanceof NodeRefusal)) failures.push(error);
    }
  }
  if (failures[0]) throw failures[0];
  return { because: 'no node gives storage proofs of that block' };
}

async function proofsFrom(
  { name, rpc }: ProofNode,
  { portal, orders }: Question,
  number: number,
  header: Hex,
): Promise<Answer[] | Lacking> {
  const code = await rpc({ method: 'eth_getCode', params: [portal, 'latest'] });
  const slots = orders.flatMap(({ intentHash }) => claimantSlot(code, intentHash) ?? []);
  const given = await rpc({ method: 'eth_getProof', params: [portal, slots, numberToHex(number)] });
  if (given === null) throw new NodeRefusal(name, 'eth_getProof', 'it has none');

  const reply = replySchema.safeParse(given).data;
  if (reply?.storageProof.length !== slots.length) throw new InvalidProof('it cannot be read');

  const common = { header, accountProof: reply.accountProof, code };
  const account = await provenPortal(common, portal);
  if (slots.length < orders.length) {
    return {
      because: 'its Portal is of a build whose code does not show where it records a delivery',
    };
  }

  return Promise.all(
    zip(orders, reply.storageProof).map(async ([{ intentHash }, { proof }]) => {
      const evidence = { kind: 'storage' as const, ...common, storageProof: proof };
      return { fulfilled: await isProvenFulfilled(account, evidence, intentHash), evidence };
    }),
  );
}

async function askForReads(
  question: Question,
  block: AgreedBlock,
  { because }: Lacking,
): Promise<Answer[]> {
  const { chain, proofNodes, orders } = question;
  const words = await Promise.all(proofNodes.map((each) => readsFrom(each, question, block)));

  return orders.map(({ intentHash }, index) => {
    const [fulfilled = false, ...dissent] = unique(words.flatMap((word) => word[index] ?? []));
    if (dissent.length > 0) throw disagreement(chain.name, `the delivery of ${intentHash}`);
    return { fulfilled, evidence: { kind: 'read', because } };
  });
}

async function readsFrom(
  proofNode: ProofNode,
  { chain, portal, orders }: Question,
  { number, time }: AgreedBlock,
): Promise<boolean[]> {
  const readAt = async (block: number): Promise<boolean[]> => {
    const claimants = await readAll(
      { ...chain, ...proofNode, head: { ...chain.head, number: block } },
      orders.map(({ intentHash }) => claimantOf(portal, intentHash)),
    );
    return claimants.map(isSolver);
  };
  const atFinal = await unlessRefused(readAt(number));
  if (atFinal) return atFinal;

  // Many nodes drop a block's state before it is final. A claimant is never removed, nor added
  // after the deadline, so a later block gives the same answer, except that a delivery may not be
  // final yet.
  const head = await readBlock(proofNode, 'latest');
  if (head.number < number) throw behind(proofNode.name);

  return zip(orders, await readAt(head.number)).map(([{ route }, fulfilled]) => {
    if (!fulfilled || time > route.deadline) return fulfilled;
    throw new UnavailableError(
      `The node of ${proofNode.name} shows a delivery, but has no state of a final block to show that it is final.`,
    );
  });
}
