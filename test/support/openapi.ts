// Checks requests and replies against a vendor's own OpenAPI file, which is not in this repository.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { load } from 'js-yaml';
import { FIXTURES } from './recordings.ts';

export { FIXTURES };

type Method = 'get' | 'post';

/** Each check gives its faults as sentences, so none means that it fits. */
export function openApi(file: string) {
  const parsed = load(readFileSync(join(FIXTURES!, 'openapi', file), 'utf8'));
  // With no type, a schema allows null already, and Ajv refuses to be told so.
  const document = JSON.parse(JSON.stringify(parsed), (_, part) =>
    part?.nullable && !part.type ? { ...part, nullable: undefined } : part,
  );

  function faults(where: string, schema: object | undefined, value: unknown, coerceTypes = false) {
    if (!schema) return [`${where} is not in ${file}`];

    const ajv = new Ajv({ strict: false, allErrors: true, validateFormats: false, coerceTypes });
    const fits = ajv.compile({ ...schema, components: document.components });
    if (fits(value)) return [];
    return fits.errors!.map(({ instancePath, message }) => `${where}${instancePath} ${message}`);
  }

  const operation = (path: string, method: Method) => document.paths[path]?.[method];
  const followed = (part: any) =>
    part?.$ref
      ?.split('/')
      .slice(1)
      .reduce((at: any, key: string) => at[key], document) ?? part;
  const jsonIn = (part: any) => followed(part)?.content?.['application/json']?.schema;

  return {
    faultsInBody: (path: string, body: unknown) =>
      faults(`the request to ${path}`, jsonIn(operation(path, 'post')?.requestBody), body),

    faultsInReply: (path: string, method: Method, reply: unknown, status = 200) =>
      faults(`the reply of ${path}`, jsonIn(operation(path, method)?.responses[status]), reply),

    /** `target` is a path with its query. A parameter that the file does not name is a fault. */
    faultsInQuery(target: string, method: Method = 'get') {
      const { pathname, searchParams } = new URL(target, 'http://127.0.0.1');
      const parameters: any[] | undefined = operation(pathname, method)?.parameters?.map(followed);
      const schema = parameters && {
        type: 'object',
        properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema ?? {}])),
        required: parameters.filter(({ required }) => required).map(({ name }) => name),
        additionalProperties: false,
      };
      return faults(`the query of ${pathname}`, schema, Object.fromEntries(searchParams), true);
    },
  };
}
