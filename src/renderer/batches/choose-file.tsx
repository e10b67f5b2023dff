import { Button, type ButtonProps, FileButton } from '@mantine/core';
import { type ReactNode, useRef } from 'react';
import { decodeFile, refuseIfTooLarge } from '../../shared/file-text.ts';

type Props = ButtonProps & { onFile(file: File): void; accept?: string };

export function ChooseFile({
  onFile,
  accept = '.csv,.tsv,.txt,.json,.xlsx',
  ...button
}: Props): ReactNode {
  const reset = useRef<() => void>(null);

  function onChange(file: File | null): void {
    if (file) onFile(file);
    // Otherwise the same file, corrected and chosen again, would be no change.
    reset.current?.();
  }

  return (
    <FileButton accept={accept} onChange={onChange} resetRef={reset}>
      {(open) => <Button {...button} {...open} />}
    </FileButton>
  );
}

export async function textOf(file: File): Promise<string> {
  refuseIfTooLarge(file.name, file.size);
  return decodeFile(file.name, new Uint8Array(await file.arrayBuffer()));
}
