// Loaded ahead of the command line, to report what its process used in all.
import { readFileSync, writeFileSync } from 'node:fs';

process.on('exit', () => {
  const usage = process.resourceUsage();
  // On Linux, getrusage carries over the size of the process that this one was forked from.
  if (process.platform === 'linux')
    usage.maxRSS = Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);

  writeFileSync(process.env.BENCH_USAGE_FILE, JSON.stringify(usage));
});
