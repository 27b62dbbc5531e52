import { packageFile } from '../harness/base/package-files';
import { testScenarios } from '../harness/jest';

testScenarios(packageFile('scenarios'), { failOnSkip: true, strict: true });
