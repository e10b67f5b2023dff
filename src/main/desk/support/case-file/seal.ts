import { createHash } from 'node:crypto';
import { type CaseContent, type CaseFile, caseSchema } from '../../../../shared/case-file.ts';

/** The schema puts the keys in a fixed order, so that the digest depends only on the content. */
export function seal(content: CaseContent): CaseFile {
  const ordered = caseSchema.parse(content);
  return { ...ordered, digest: createHash('sha256').update(JSON.stringify(ordered)).digest('hex') };
}
