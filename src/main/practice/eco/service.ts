import type { Conduct } from '../../../shared/practice-network.ts';
import type { Handler } from '../loopback.ts';
import { problem } from './answers.ts';
import type { BookEntry } from './book.ts';
import { answerQuote } from './quotes.ts';
import { answerStatus } from './status.ts';

/** Stands in for both of Eco's hosts: the one that wants a key, and the one that does not. */
export function createService(books: BookEntry[], conduct: () => Conduct): Handler {
  return async ({ method, url, headers, body }) => {
    switch (`${method} ${url.pathname}`) {
      case 'POST /v1/quotes':
        if (headers['x-api-key']) return answerQuote(books, body, conduct());
        return problem(403, 'forbidden', 'Send a key in the x-api-key header. Any will do.');
      case 'POST /v4/quotes':
        return answerQuote(books, body, conduct());
      case 'GET /v1/intents/status':
        return answerStatus(books, url.searchParams);
      default:
        return problem(404, 'not_found', `There is no ${method} ${url.pathname}.`);
    }
  };
}
