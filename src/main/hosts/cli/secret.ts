import { Writable } from 'node:stream';
import { visible } from '../../../shared/parsed.ts';

/** Asks at the terminal, and shows nothing of what is typed. Ctrl-D gives no answer. */
export async function askSecret(question: string): Promise<string | undefined> {
  const { stdin, stderr } = process;
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const { createInterface } = await import('node:readline/promises');
  const prompt = createInterface({ input: stdin, output, terminal: true, historySize: 0 });

  prompt.on('SIGINT', () => {
    prompt.close();
    process.kill(process.pid, 'SIGINT');
  });

  stderr.write(`\r\x1b[K${visible(question)}: `);
  const answer = await prompt.question('').catch(() => undefined);
  prompt.close();
  stderr.write('\n');
  return answer;
}
