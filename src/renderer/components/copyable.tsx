import { Tooltip } from '@mantine/core';
import { useTimeout } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { shortHex } from '../format/names.ts';
import { copyText } from './copy-text.ts';
import classes from './copyable.module.css';

const FEEDBACK_MS = 1_200;

type Props = {
  value: string;
  whole?: boolean;
  name?: string;
  /** The name takes a line of its own, so that a long one cannot push the value out of sight. */
  stacked?: boolean;
};

/** An address, hash or id that copies on click. A `name` replaces it unless `whole` is set. */
export function Copyable({ value, whole = false, name, stacked = false }: Props): ReactNode {
  const [outcome, setOutcome] = useState<'copied' | 'failed' | null>(null);
  const fade = useTimeout(() => setOutcome(null), FEEDBACK_MS);

  async function copy(): Promise<void> {
    setOutcome((await copyText(value)) ? 'copied' : 'failed');
    fade.start();
  }

  return (
    <Tooltip label={outcome === 'failed' ? 'Could not copy' : 'Copied'} opened={outcome !== null}>
      <button
        type="button"
        className={classes.copyable}
        title={name ? `${name}: copy ${value}` : `Copy ${value}`}
        onClick={copy}
      >
        {name && <span className={stacked || !whole ? classes.line : undefined}>{name} </span>}
        {(whole || !name) && <span className={classes.hex}>{whole ? value : shortHex(value)}</span>}
      </button>
    </Tooltip>
  );
}
