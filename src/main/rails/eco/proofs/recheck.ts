// Rechecks a case file's proofs with nothing but the file, and checks them against its terms.
import { BaseError, type Hex, isAddressEqual } from 'viem';
import type { CaseFile } from '../../../../shared/case-file.ts';
import { type DeliveryProof, type PolymerProof, VERDICTS } from '../../../../shared/proofs.ts';
import { isoTime, spokenTime } from '../../../../shared/words.ts';
import { decodeHeader } from '../../../chains/evm/proofs/header.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import type { Rechecked } from '../../kit/capabilities.ts';
import { plainPaymentIn } from '../calls.ts';
import { hashIntent } from '../intent.ts';
import type { Intent } from '../terms.ts';
import { checkAnnouncement } from './polymer.ts';
import { chainOfKnownPortal } from './portal-build.ts';
import { isProvenFulfilled, provenPortal, verdictAt } from './verdict.ts';
import { readIntent } from './written-intent.ts';

type Terms = CaseFile['transfer'];

export async function recheck(
  terms: Terms,
  delivery: DeliveryProof,
  polymer: PolymerProof | null,
): Promise<Rechecked> {
  const intent = readIntent(delivery.intent);
  const intentHash = hashOf(intent);
  const shown: Rechecked = {
    findings: [bind(terms, intent, intentHash)],
    caveats: [],
    blocks: [],
    signers: [],
    verdict: null,
    announced: false,
  };

  const { evidence, block } = delivery;
  if (evidence.kind === 'read') {
    shown.caveats.push('Its verdict was the word of the nodes, which cannot be rechecked.');
  } else {
    const { number, hash, time } = decodeHeader(evidence.header);
    if (number !== block.number || hash !== block.hash || time !== block.time) {
      throw new InvalidProof('the header is not that of the block which the file names');
    }
    const portal = await provenPortal(evidence, intent.route.portal);
    const deployedOn = chainOfKnownPortal(evidence.code);
    if (deployedOn !== null && deployedOn !== intent.destination) {
      throw new InvalidProof('the Portal is not a known build, on that chain');
    }

    const fulfilled = await isProvenFulfilled(portal, evidence, intentHash);
    const verdict = verdictAt(time, intent.route, fulfilled);
    if (verdict !== delivery.verdict) {
      throw new InvalidProof(
        `the proof shows "${verdict}", and the file says "${delivery.verdict}"`,
      );
    }
    shown.verdict = verdict;
    shown.blocks.push({ chainId: terms.to.chainId, number, hash });
    shown.findings.push(
      `${VERDICTS[verdict]}: the storage of the Portal ${intent.route.portal} shows it, at block ${number} of ${spokenTime(isoTime(time))}.`,
    );
    if (deployedOn === null) {
      shown.caveats.push(
        `This rests on ${intent.route.portal} being Eco's Portal. Waybill does not know that build, so see that Eco publishes the address.`,
      );
    }
  }

  if (polymer) {
    const subject = { intentHash, origin: terms.from.chainId, destination: terms.to.chainId };
    const { emitter, block } = await checkAnnouncement(polymer, subject);
    shown.announced = isAddressEqual(emitter, intent.reward.prover);
    const whose = shown.announced
      ? "That is the address of the intent's prover."
      : "That is not the address of the intent's prover: see that the prover trusts it.";

    shown.signers.push(polymer.signer);
    shown.findings.push(
      `Polymer's proof shows that ${emitter} announced its delivery in block ${block}. ${whose}`,
    );
  }
  return shown;
}

function hashOf(intent: Intent): Hex {
  try {
    return hashIntent(intent).intentHash;
  } catch (error) {
    if (!(error instanceof BaseError)) throw error;
    throw new InvalidProof('the route and the reward cannot be encoded as an intent');
  }
}

/** Says what the intent is, in base units and addresses: a symbol or a chain's name proves nothing. */
function bind(terms: Terms, { destination, route, reward }: Intent, intentHash: Hex): string {
  const { from, to } = terms;
  const [given, wanted] = [reward.tokens[0], route.tokens[0]];
  const payment = plainPaymentIn(route);

  const pairs = {
    hash: [intentHash, terms.orderId],
    destination: [destination, to.chainId],
    token: [wanted?.token, to.address],
    amount: [(payment ?? wanted)?.amount, to.amount],
    recipient: [payment?.recipient ?? terms.recipient, terms.recipient],
    sender: [reward.creator, terms.account],
    'reward token': [given?.token, from.address],
    reward: [given?.amount, from.amount],
  };
  for (const [name, [real, stated]] of Object.entries(pairs)) {
    if (`${real}`.toLowerCase() !== `${stated}`.toLowerCase()) {
      throw new InvalidProof(`the intent's ${name} is ${real}, and the file says ${stated}`);
    }
  }

  const money = `${to.amount} base units of ${to.address} on chain ${destination}`;
  return payment
    ? `Intent ${intentHash}, by ${reward.creator}, is to pay ${payment.recipient} ${money}.`
    : `Intent ${intentHash}, by ${reward.creator}, is to run calls with ${money}. Whom they pay is not checked.`;
}
