import { mkdirSync, writeFileSync } from 'node:fs';
import { packageFile } from '../harness/base/package-files';
import { scenarioJsonSchema } from '../harness/scenario/load/json-schema';

mkdirSync(packageFile('schema'), { recursive: true });
const json = JSON.stringify(scenarioJsonSchema(), undefined, 2);
writeFileSync(packageFile('schema', 'scenario.schema.json'), `${json}\n`);
