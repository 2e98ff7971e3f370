// Credo, as a wallet that shares no state and no configuration with the worker.
import { Agent, DidKey, InjectionSymbols, Kms, RecordNotFoundError, W3cCredentialsModule } from "@credo-ts/core";
import { agentDependencies, NodeInMemoryKeyManagementStorage, NodeKeyManagementService } from "@credo-ts/node";
import { OpenId4VcModule } from "@credo-ts/openid4vc";
import { contexts } from "@digitalbazaar/credentials-context";

function hasTags(record, query) {
  return Object.entries(query).every(([name, wanted]) => {
    if (wanted === undefined) return true;
    if (name === "$or") return wanted.some((each) => hasTags(record, each));
    if (name === "$and") return wanted.every((each) => hasTags(record, each));
    return [wanted].flat().every((value) => [record.getTags()[name]].flat().includes(value));
  });
}

function memoryStorage() {
  const records = new Map();
  const save = async (_, record) => void records.set(`${record.type} ${record.id}`, record);
  const getAll = async (_, { type }) => [...records.values()].filter((record) => record.type === type);
  const storage = {
    save,
    update: save,
    getAll,
    delete: async (_, { type, id }) => void records.delete(`${type} ${id}`),
    deleteById: async (_, { type }, id) => void records.delete(`${type} ${id}`),
    findByQuery: async (_, kind, query) => (await getAll(_, kind)).filter((record) => hasTags(record, query)),
    async getById(_, { type }, id) {
      return records.get(`${type} ${id}`) ?? Promise.reject(new RecordNotFoundError(id, { recordType: type }));
    },
  };
  return { register: (manager) => manager.registerInstance(InjectionSymbols.StorageService, storage) };
}

const documentLoader = () => async (url) => {
  if (!contexts.has(url)) throw new Error(`${url} is not bundled.`);
  return { contextUrl: null, documentUrl: url, document: contexts.get(url) };
};

const loopbackOnly = (url, options) =>
  new URL(url).hostname === "127.0.0.1" ? fetch(url, options) : Promise.reject(new Error(`${url} is not loopback.`));

export async function newCredo() {
  const agent = new Agent({
    config: { allowInsecureHttpUrls: true, autoUpdateStorageOnStartup: true },
    dependencies: { ...agentDependencies, fetch: loopbackOnly },
    modules: {
      storage: memoryStorage(),
      kms: new Kms.KeyManagementModule({
        backends: [new NodeKeyManagementService(new NodeInMemoryKeyManagementStorage())],
      }),
      w3cCredentials: new W3cCredentialsModule({ documentLoader }),
      openid4vc: new OpenId4VcModule(),
    },
  });
  await agent.initialize();
  const { holder } = agent.openid4vc;

  async function newBinding(crv, method) {
    const { keyId, publicJwk } = await agent.kms.createKey({ type: { kty: crv === "P-256" ? "EC" : "OKP", crv } });
    if (method === "jwk") return { method, keys: [Kms.PublicJwk.fromPublicJwk(publicJwk)] };
    const { did } = (await agent.dids.create({ method: "key", options: { keyId } })).didState;
    return { method, didUrls: [DidKey.fromDid(did).didDocument.verificationMethod[0].id] };
  }

  return {
    /** Takes the first credential of an offer, and keeps it. */
    async take({ url, txCode }, { crv = "Ed25519", binding = "did" } = {}) {
      const resolvedCredentialOffer = await holder.resolveCredentialOffer(url);
      const { credentials } = await holder.requestCredentials({
        resolvedCredentialOffer,
        ...(await holder.requestToken({ resolvedCredentialOffer, txCode })),

        credentialBindingResolver: () => newBinding(crv, binding),
      });
      const [{ record }] = credentials;
      await (record.type === "SdJwtVcRecord" ? agent.sdJwtVc : agent.w3cCredentials).store({ record });
      return record.encoded;
    },

    /** Answers a request with what Credo itself selects. `change` alters the request as the wallet sees it. */
    async present({ url }, change = {}) {
      const { authorizationRequestPayload, dcql, presentationExchange, signedAuthorizationRequest } =
        await holder.resolveOpenId4VpAuthorizationRequest(url);
      const result = await holder.acceptOpenId4VpAuthorizationRequest({
        authorizationRequestPayload: { ...authorizationRequestPayload, ...change },
        dcql: dcql && { credentials: holder.selectCredentialsForDcqlRequest(dcql.queryResult) },
        presentationExchange: presentationExchange && {
          credentials: holder.selectCredentialsForPresentationExchangeRequest(
            presentationExchange.credentialsForRequest,
          ),
        },
      });
      return { ...result, signer: signedAuthorizationRequest.signer.didUrl };
    },
  };
}
