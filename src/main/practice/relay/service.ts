import type { Hex } from 'viem';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import type { Conduct } from '../../../shared/practice-network.ts';
import { type FalseStatuses, lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import { sendAs } from '../evm/roles.ts';
import { type Answer, type Handler, json, type Question } from '../loopback.ts';
import type { RelayChain } from './chain.ts';
import { SOLVER_ROLE } from './contracts.ts';
import { wouldWork } from './evm.ts';
import type { ReadProgress } from './ledger.ts';
import { depositBy } from './permits.ts';
import type { QuoteBook, Quoted } from './quote-book.ts';
import { answerQuote, quoteRequestSchema } from './quotes.ts';
import type { Solver } from './solver.ts';
import { answerListing, answerStatus, listingSchema, type OperationState } from './status.ts';

export type Backend = {
  chains: readonly RelayChain[];
  /** Only these take permits. */
  evmChains: readonly Chain[];
  book: QuoteBook;
  readProgress: ReadProgress;
  solver: Solver;
};

const FALSE_STATUSES: FalseStatuses = { 'odd-status': 'marinating', boast: 'success' };
const UNNOTICED = { deposit: undefined, payout: undefined, failure: undefined };

const permitSchema = z.object({ kind: z.string(), requestId: z.string() });
const signatureSchema = z.templateLiteral(['0x', z.string().regex(/^[\da-fA-F]{130}$/)]);
const indexSchema = z.object({ chainId: z.string(), txHash: z.string() });

export function createService(backend: Backend, conduct: () => Conduct): Handler {
  const { chains, evmChains, book, readProgress, solver } = backend;

  async function statesOf(quotes: readonly Quoted[]): Promise<OperationState[]> {
    const progressOf = await readProgress();
    const { mode } = conduct();

    return quotes.map((quoted) => {
      const failure = solver.failures.get(quoted.requestId);
      const progress = mode === 'unaware' ? UNNOTICED : { ...progressOf(quoted), failure };
      return { ...progress, quoted, claimed: FALSE_STATUSES[mode] };
    });
  }

  /** A signature may come twice. The deposit is made whatever the solver's mode, as a user's would be. */
  async function takeSignature(quoted: Quoted, signature: Hex): Promise<Answer> {
    if (!(await readProgress())(quoted).deposit) {
      const chain = must(
        evmChains.find(({ name }) => name === quoted.order.inputs[0].payment.chainId),
      );
      const call = depositBy(quoted, signature);

      if (!(await wouldWork(chain, call))) return said(400, 'The permit cannot be used');
      await sendAs(chain, SOLVER_ROLE, [call]);
    }
    return said(200, 'Success');
  }

  async function answer({ method, url, headers, body }: Question): Promise<Answer> {
    const query = Object.fromEntries(url.searchParams);

    switch (`${method} ${url.pathname}`) {
      case 'POST /quote/v2':
        return answerQuote(
          chains,
          book,
          quoteRequestSchema.parse(JSON.parse(body)),
          lieOf(conduct()),
        );

      case 'POST /execute/permits': {
        const { kind, requestId } = permitSchema.parse(JSON.parse(body));
        const quoted = book.byRequest.get(requestId);
        if (quoted?.permit?.kind !== kind) return said(400, 'There is no such permit request');
        return takeSignature(quoted, signatureSchema.parse(query.signature));
      }

      case 'POST /transactions/index':
        indexSchema.parse(JSON.parse(body));
        return said(200, 'Success');

      case 'GET /intents/status/v3': {
        const quoted = book.byRequest.get(query.requestId ?? '');
        // Integrators recorded this answer, with HTTP 200, for a request that Relay has not seen.
        if (!quoted) return json(200, { status: 'unknown' });
        return answerStatus(must((await statesOf([quoted]))[0]));
      }

      case 'GET /requests/v3': {
        // The status and the words that integrators recorded in October 2026. Any key will do here.
        if (!headers['x-api-key'])
          return said(400, "headers must have required property 'x-api-key'");
        const listing = listingSchema.parse(query);
        return answerListing(await statesOf([...book.byRequest.values()]), listing, chains);
      }

      default:
        return said(404, `There is no ${method} ${url.pathname}`);
    }
  }

  return (question) =>
    answer(question).catch((error: unknown) => {
      if (error instanceof z.ZodError) return said(400, z.prettifyError(error));
      if (error instanceof SyntaxError) return said(400, 'It is not JSON');
      throw error;
    });
}

function said(status: number, message: string): Answer {
  return json(status, { message });
}
