// Replies of Eco's live service, put through the rail's own parser and verifier.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeAbiParameters, encodeFunctionData, type Hex } from 'viem';
import { describe, expect, onTestFinished, test } from 'vitest';
import { transfer } from '../../src/main/chains/evm/erc20.ts';
import { PORTAL_ABI } from '../../src/main/rails/eco/contracts.ts';
import { encodeRoute, type Payout, payoutIntent, ROUTE } from '../../src/main/rails/eco/intent.ts';
import { createPricer } from '../../src/main/rails/eco/price.ts';
import { meetsPlan } from '../../src/main/rails/eco/quoted-intent.ts';
import { createServices } from '../../src/main/rails/kit/service.ts';
import { type Meddler, RawReply, startProxy } from '../support/proxy.ts';

const fixtures = process.env.WAYBILL_FIXTURES;
const recorded = (name: string) => readFileSync(join(fixtures!, 'recorded', name), 'utf8').trim();
const recordedQuote = () => JSON.parse(recorded('eco-quote-base-arbitrum-20261015.excerpt.json'));

const USDC = { family: 'evm', token: 'USDC', decimals: 6 };

function contextOf({ portal, prover, creator, amountOut }: any) {
  const request: Payout = {
    account: creator,
    recipient: '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c',
    amount: BigInt(amountOut),
    from: {
      ...USDC,
      chain: 'base',
      chainId: 8453,
      address: '0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913',
    },
    to: {
      ...USDC,
      chain: 'arbitrum',
      chainId: 42161,
      address: '0xaf88d065e77c8cC2239327C5EDb3A432268e5831',
    },
    callsFor(amount) {
      const { to, data } = transfer(request.to.address as Hex, request.recipient as Hex, amount);
      return [{ target: to, data, value: 0n }];
    },
  };
  const ids = { origin: 8453, destination: 42161 };
  return { request, contracts: { portal, prover, destinationPortal: portal, ids } };
}

/** The recordings hold a quote's terms, and not its envelope, which is as Eco's own client reads it. */
function envelope(asked: any, fee: bigint, to: Hex, destination: bigint, route: Hex, reward: any) {
  const args = [destination, route, reward, false] as const;
  const data = encodeFunctionData({ abi: PORTAL_ABI, functionName: 'publishAndFund', args });
  const minAmountOut = `${BigInt(asked.source.amount) - fee}`;

  return {
    id: 'recorded',
    source: asked.source,
    destination: { ...asked.destination, minAmountOut },
    expiresAt: Number(decodeAbiParameters(ROUTE, route)[0].deadline),
    execution: { transaction: { to, data } },
  };
}

async function priceBy(answer: Meddler) {
  const { request, contracts } = contextOf(recordedQuote());
  const server = await startProxy('http://unused.invalid', answer);
  onTestFinished(server.close);

  const service = {
    services: createServices(),
    api: server.url,
    key: undefined,
    quotesPerMinute: undefined,
  };
  return { price: await createPricer(service, contracts)(request), asked: server.requests.length };
}

describe.runIf(fixtures)('recorded replies of Eco', () => {
  function intentFor(input: bigint) {
    const { salt, routeDeadline, rewardDeadline, fee, ...rest } = recordedQuote();
    const { request, contracts } = contextOf(rest);
    const freedoms = {
      salt,
      deliverBy: BigInt(routeDeadline),
      reclaimFrom: BigInt(rewardDeadline),
    };
    return payoutIntent({ ...request, amount: input - BigInt(fee) }, input, contracts, freedoms);
  }

  test("a solver's quote is published with its own salt, deadlines and fee", async () => {
    const { fee, portal, fetchedAt, sourceAmount } = recordedQuote();
    const { price, asked } = await priceBy((request) => {
      const { destination, route, reward } = intentFor(BigInt(request.source.amount));
      return envelope(request, BigInt(fee), portal, destination, encodeRoute(route), reward);
    });

    const intent = intentFor(BigInt(sourceAmount));
    expect([price, asked]).toMatchObject([{ value: { intent } }, 2]);

    const { request } = contextOf(recordedQuote());
    const ages = [0, 180, 182].map((age) => meetsPlan(intent, request, BigInt(fetchedAt + age)));
    expect(ages).toEqual([true, true, false]);
  });

  test('a route through CCTP is refused with its price, whichever chain it is said to be for', async () => {
    const route = recorded('eco-cctp-route-20261012.hex') as Hex;

    for (const [destination, words] of [
      [8453n, /CCTP/],
      [42161n, /another recipient, token, amount, chain, call/],
    ] as const) {
      const { price } = await priceBy((request) => {
        const { reward } = intentFor(BigInt(request.source.amount));
        return envelope(request, 650n, recordedQuote().portal, destination, route, reward);
      });
      expect(price).toEqual({ error: expect.stringMatching(words) });
    }
  });

  test("a solver's 502 is a refusal, and is not asked again", async () => {
    const body = recorded('eco-error-502.json');
    const reply = new RawReply({ status: 502, type: 'application/problem+json', body });

    expect(await priceBy(() => reply)).toEqual({
      price: { error: expect.stringMatching(/^Eco gave no quote: .*upstream solver rejected/) },
      asked: 1,
    });
  });
});
