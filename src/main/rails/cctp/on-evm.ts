import { decodeEventLog, type Hex, zeroAddress } from 'viem';
import { zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import { isSet, type Read } from '../../chains/evm/call.ts';
import { transfer as pay } from '../../chains/evm/erc20.ts';
import { byView, findLogs } from '../../chains/evm/find-logs.ts';
import { addressIn, type Log, withTimes } from '../../chains/evm/logs.ts';
import { readAll, tryReadAll } from '../../chains/evm/multicall.ts';
import { capped, feeCap, marketFees } from '../../chains/evm/outbox/fees.ts';
import { gasLimitFor } from '../../chains/evm/outbox/sign.ts';
import { type Delivery, verifyDeliveries } from '../kit/delivery.ts';
import { expecting } from '../kit/evidence.ts';
import { GapInLogs } from '../kit/observation.ts';
import { planFills } from '../kit/simulation.ts';
import { addressView, callOf, MESSAGE_RECEIVED, numberView, wordOfAddress } from './contracts.ts';
import { type Destination, OTHER_BURN, type Transfer } from './destination.ts';
import { keyOfBody, type Message, parseBody } from './message.ts';

const MINT_GAS = 250_000n;
const TRANSFER_GAS = 90_000n;

export const destination: Destination<'evm'> = {
  wordOf: wordOfAddress,
  mintRecipientsOf: async (_chain, requests) =>
    requests.map(({ recipient }) => ({ value: wordOfAddress(recipient) })),
  recipientOf: async (_chain, mintRecipient) => addressIn(mintRecipient),
  findMints,

  async isPaused(chain, { messenger, transmitter }) {
    const minter = await readAll(chain, [addressView(messenger, { functionName: 'localMinter' })]);
    const flags = await readAll(
      chain,
      [transmitter, ...minter].map((each) => numberView(each, { functionName: 'paused' })),
    );
    return flags.some((flag) => flag !== 0n);
  },

  async tokenFor(chain, { domain, messenger, transmitter }, { sourceDomain, burnToken }) {
    const [served, minter] = await tryReadAll<bigint | string>(chain, [
      numberView(transmitter, { functionName: 'localDomain' }),
      addressView(messenger, { functionName: 'localMinter' }),
    ]);
    if (served !== BigInt(domain) || typeof minter !== 'string')
      return {
        error: `rails.cctp.contracts.${chain.name} does not name Circle's contracts for domain ${domain}.`,
      };

    const args = [sourceDomain, burnToken] as const;
    const [token] = await readAll(chain, [
      addressView(minter, { functionName: 'getLocalToken', args }),
    ]);
    return token && token !== zeroAddress
      ? { value: token }
      : { error: `CCTP mints nothing on ${chain.name} for that token.` };
  },

  // The token refuses a mint to the same addresses as it refuses a transfer.
  planArrivals: (chain, transfers) =>
    planFills(chain, transfers, ({ plan: { to, recipient, amount } }) => ({
      setup: [],
      call: pay(to.address, recipient, amount),
      gas: TRANSFER_GAS,
      watch: [{ holder: recipient, token: to.address, expected: amount }],
    })),

  async accepts(chain, transmitter, signers) {
    const [threshold, ...enabled] = await readAll(chain, [
      numberView(transmitter, { functionName: 'signatureThreshold' }),
      ...signers.map((signer) =>
        numberView(transmitter, { functionName: 'isEnabledAttester', args: [signer] }),
      ),
    ]);
    return threshold === BigInt(signers.length) && !enabled.includes(0n);
  },

  costOf: async (chain) =>
    gasLimitFor(chain, MINT_GAS) * capped(await marketFees(chain), feeCap(chain)).maxFeePerGas,

  completionOf: async (_chain, { plan }, { bytes, attestation }) => ({
    ...callOf(plan.order.transmitter, {
      functionName: 'receiveMessage',
      args: [bytes, attestation],
    }),
    gas: MINT_GAS,
  }),
};

export function receivedIn({ topics, data }: Log): Pick<Message, 'burn' | 'fee' | 'nonce'> | null {
  const { args } = decodeEventLog({
    abi: [MESSAGE_RECEIVED],
    topics: topics as [Hex, ...Hex[]],
    data,
  });
  const body = parseBody(args.messageBody, args.sourceDomain);
  return body && { ...body, nonce: args.nonce };
}

async function findMints(
  ...[chain, wanted]: Parameters<Destination<'evm'>['findMints']>
): Promise<(Delivery | null)[]> {
  const usedBy = (transfer: Transfer<'evm'>, nonce: Hex): Read<boolean> =>
    isSet(
      numberView(transfer.plan.order.transmitter, { functionName: 'usedNonces', args: [nonce] }),
    );

  const used = await readAll(
    chain,
    wanted.map(({ transfer, nonce }) => usedBy(transfer, nonce)),
  );
  const expected = zip(wanted, used).flatMap(([{ transfer, nonce }, isUsed]) =>
    isUsed ? { ...expecting(transfer, 'destination', nonce, isArrival), nonce } : [],
  );
  if (expected.length === 0) return wanted.map(() => null);

  const logs = await findLogs(chain, {
    addresses: expected.map(({ transfer }) => transfer.plan.order.transmitter as Hex),
    events: [MESSAGE_RECEIVED],
    topic: { position: 2, values: expected.map(({ nonce }) => nonce) },
    expected,
    keyOf: ({ topics }) => topics[2],
    happened: byView(({ transfer, nonce }) => usedBy(transfer, nonce)),
  });
  const byNonce = new Map((await withTimes(chain, logs)).map((log) => [log.topics[2], log]));

  const deliveries = new Map<Transfer, Delivery>();
  const claims = expected.flatMap(({ transfer, nonce }) => {
    const place = byNonce.get(nonce);
    if (!place) throw new GapInLogs(chain.name, 'a mint');

    const { plan } = transfer;
    const received = receivedIn(place);
    if (received && keyOfBody(received.burn) === keyOfBody(plan.order.burn))
      return { transfer, plan, place, paid: received.burn.amount - received.fee };

    deliveries.set(transfer, { lacking: OTHER_BURN });
    return [];
  });

  for (const [{ transfer }, delivery] of zip(
    claims,
    await verifyDeliveries(chain, 'delivered', claims),
  ))
    deliveries.set(transfer, delivery);
  return wanted.map(({ transfer }) => deliveries.get(transfer) ?? null);
}
