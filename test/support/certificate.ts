import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratch } from './scratch.js'

/** A self-signed certificate for loopback. It needs openssl. */
export function loopbackCertificate() {
  const [keyFile, certFile] = ['key.pem', 'cert.pem'].map((name) => join(scratch(), name))
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test'.split(' ')
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost']
  execFileSync('openssl', [...request, ...names, '-keyout', keyFile, '-out', certFile], { stdio: 'ignore' })
  return { certFile, key: readFileSync(keyFile), cert: readFileSync(certFile) }
}
