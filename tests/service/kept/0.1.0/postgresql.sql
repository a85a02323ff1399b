--
-- PostgreSQL database dump
--

\restrict w8KPtG3aqYrs3VSnoVUgIpIrx8gWbbrFPGxvtm8wPYyIa0R2hqgQP3cYrHSDWhd

-- Dumped from database version 16.15
-- Dumped by pg_dump version 16.15

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: alembic_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: api_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.api_keys (
    id character varying(32) NOT NULL,
    name text NOT NULL,
    secret_hash character varying(64) NOT NULL,
    rate_limit integer,
    max_queued integer,
    created_at double precision NOT NULL,
    revoked_at double precision
);


--
-- Name: batches; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batches (
    id character varying(32) NOT NULL
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.idempotency_keys (
    owner character varying(32) NOT NULL,
    key_hash character varying(64) NOT NULL,
    request_hash character varying(64) NOT NULL,
    job_id character varying(32),
    batch_id character varying(32)
);


--
-- Name: jobs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.jobs (
    seq bigint NOT NULL,
    id character varying(32) NOT NULL,
    owner character varying(32) NOT NULL,
    batch_id character varying(32),
    batched boolean NOT NULL,
    name text,
    status character varying(16) NOT NULL,
    quick boolean NOT NULL,
    time_limit double precision NOT NULL,
    progress double precision NOT NULL,
    stage text NOT NULL,
    attempts integer NOT NULL,
    lost_attempts integer NOT NULL,
    worker text,
    lease_until double precision,
    created_at double precision NOT NULL,
    started_at double precision,
    finished_at double precision,
    warnings text NOT NULL,
    error text
);


--
-- Name: jobs_seq_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.jobs_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: jobs_seq_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.jobs_seq_seq OWNED BY public.jobs.seq;


--
-- Name: problems; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.problems (
    job_id character varying(32) NOT NULL,
    document text NOT NULL
);


--
-- Name: results; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.results (
    job_id character varying(32) NOT NULL,
    document text NOT NULL
);


--
-- Name: totals; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.totals (
    metric character varying(32) NOT NULL,
    label character varying(64) NOT NULL,
    events bigint NOT NULL,
    seconds double precision NOT NULL
);


--
-- Name: webhooks; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.webhooks (
    id character varying(32) NOT NULL,
    url text NOT NULL,
    attempts integer NOT NULL,
    due_at double precision NOT NULL,
    job_id character varying(32),
    batch_id character varying(32)
);


--
-- Name: jobs seq; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs ALTER COLUMN seq SET DEFAULT nextval('public.jobs_seq_seq'::regclass);


--
-- Data for Name: alembic_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.alembic_version (version_num) FROM stdin;
0001
\.


--
-- Data for Name: api_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.api_keys (id, name, secret_hash, rate_limit, max_queued, created_at, revoked_at) FROM stdin;
7e093c3ecbae440db683acd80e626b72	planning	2c27d6546697d75249a1767119ba334fed290dad7a549e47c6779c055b0e06e4	\N	50	1797633560.350068	\N
9565e5d17b314f3f9bb267a53f1dba8e	retired	0331829a17d849400936607517db57e05859fe5654a132765210543a775c8cab	\N	\N	1797633560.352939	1797633560.35392
\.


--
-- Data for Name: batches; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.batches (id) FROM stdin;
f7aedb7891534d549fcca47bf40b226a
\.


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.idempotency_keys (owner, key_hash, request_hash, job_id, batch_id) FROM stdin;
7e093c3ecbae440db683acd80e626b72	0bcc920e3938c1b86e3483fc9888c6d6d130615fa7544c6b414515d1ba8159bb	15bf167650d1fbe22fddbb7850ce3f859eac6a0424cf79b11bf32b00e5d7db9f	80d7b6d8b0324bf8b387918db41b8809	\N
\.


--
-- Data for Name: jobs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.jobs (seq, id, owner, batch_id, batched, name, status, quick, time_limit, progress, stage, attempts, lost_attempts, worker, lease_until, created_at, started_at, finished_at, warnings, error) FROM stdin;
1	8528fc36eb324bef8ce1e4d6ecc9b6fc	7e093c3ecbae440db683acd80e626b72	\N	f	Fourgon d'été	succeeded	f	60	1	succeeded	1	0	test worker	\N	1797633560.364062	1797633560.396223	1797633560.685841	[]	\N
2	bcb833c9844d494083744763aca28dd4	7e093c3ecbae440db683acd80e626b72	\N	f	insolvent	failed	f	60	0	failed	1	0	test worker	\N	1797633560.382518	1797633560.691535	1797633560.698649	[]	{"type": "urn:seriatim:error:insolvent", "title": "No plan is solvent", "status": 422, "code": "insolvent", "detail": "/utility/wealth: is 1, and every plan can lose all of that within 4 deviations; a wealth of 65147.1 or more would do", "errors": [{"pointer": "/utility/wealth", "detail": "is 1, and every plan can lose all of that within 4 deviations; a wealth of 65147.1 or more would do"}]}
3	80d7b6d8b0324bf8b387918db41b8809	7e093c3ecbae440db683acd80e626b72	\N	f	repeated	succeeded	f	60	1	succeeded	1	0	test worker	\N	1797633560.390119	1797633560.700555	1797633560.713751	[]	\N
4	15b4bce5d77b4efb920caf0193263ff8	7e093c3ecbae440db683acd80e626b72	\N	f	cancelled	cancelled	t	60	0	cancelled	0	0	\N	\N	1797633560.720481	\N	1797633560.726912	[]	\N
5	1dba75d8898e4c238ee25b1b180b8bfa	7e093c3ecbae440db683acd80e626b72	\N	f	running	running	f	60	0	starting	1	0	test worker	1797633560.741315	1797633560.737736	1797633560.741315	\N	[]	\N
6	b4a3917afe304b77a11903fb5352c19e	7e093c3ecbae440db683acd80e626b72	f7aedb7891534d549fcca47bf40b226a	t	queued	queued	t	60	0	queued	0	0	\N	\N	1797633560.747874	\N	\N	[]	\N
7	db159b13b30d4191928a5400e964b3ae	7e093c3ecbae440db683acd80e626b72	f7aedb7891534d549fcca47bf40b226a	t	queued	queued	t	60	0	queued	0	0	\N	\N	1797633560.748122	\N	\N	[]	\N
\.


--
-- Data for Name: problems; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.problems (job_id, document) FROM stdin;
8528fc36eb324bef8ce1e4d6ecc9b6fc	{"name":"Fourgon d'\\u00e9t\\u00e9","horizon":12,"discount_rate":0.08,"tax_rate":0.21,"utility":{"type":"exponential","risk_tolerance":20000},"assets":[{"name":"old van","existing":{"market_value":14000,"age":4},"cash_flows":{"costs":{"running":[9000,10500,12500]},"resale":[11000,8000,5500]}},{"name":"diesel","max_life":4,"cash_flows":{"price":48000,"depreciation":{"method":"macrs","years":5},"costs":{"fuel":{"amounts":6000,"growth":0.03,"uncertainty":0.25},"repairs":[600,900,1500,2400]},"resale":{"amounts":[38000,28000,24000,21000],"uncertainty":0.15}}},{"name":"lease","available_from":2,"npv_at_install":[{"life":3,"mean":-40000,"std":1500}]}],"correlation":[{"rho":0.2},{"from":"diesel","to":"diesel","rho":0.7}],"plans":{"current policy":[{"asset":"diesel","life":4},{"asset":"diesel","life":4},{"asset":"diesel","life":4}]},"options":{"sensitivity":true}}
bcb833c9844d494083744763aca28dd4	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"insolvent","utility":{"type":"logarithmic","wealth":1}}
80d7b6d8b0324bf8b387918db41b8809	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"repeated"}
15b4bce5d77b4efb920caf0193263ff8	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"cancelled"}
1dba75d8898e4c238ee25b1b180b8bfa	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"running"}
b4a3917afe304b77a11903fb5352c19e	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"queued"}
db159b13b30d4191928a5400e964b3ae	{"horizon":6,"discount_rate":0.08,"assets":[{"name":"van","cash_flows":{"price":30000,"costs":{"running":[4000,6000,13000]},"resale":[21000,16000,11000]}}],"name":"queued"}
\.


--
-- Data for Name: results; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.results (job_id, document) FROM stdin;
8528fc36eb324bef8ce1e4d6ecc9b6fc	{"name":"Fourgon d'\\u00e9t\\u00e9","plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},"optimal":true,"upper_bound":-95145.0942804135,"gap":0.0,"plan_count":"5251","methods":{"exact":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},"seconds":0.0004957999999533058},"heuristic":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},"seconds":0.0011540039999999863,"clustered":false,"delta":null,"largest_set":3},"ev":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":4,"mean":-39147.83123767449,"std":3935.00808326207},{"asset":"diesel","start":7,"life":4,"mean":-30124.412962417304,"std":3208.3517451248085},{"asset":"diesel","start":11,"life":1,"mean":-7534.08456280824,"std":1909.9276656852496}],"mean":-94891.1799034782,"std":7461.855463510511,"certainty_equivalent":-96283.16207743624,"expected_utility":-2444860.216152859,"annual_equivalent":-12591.586723274928,"percentiles":{"p5":-107164.83992642112,"p50":-94891.1799034782,"p95":-82617.51988053528}},"seconds":9.283400004278519e-05},"cme":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},"seconds":9.734300010677543e-05},"trad":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":4,"mean":-39147.83123767449,"std":3935.00808326207},{"asset":"diesel","start":7,"life":4,"mean":-30124.412962417304,"std":3208.3517451248085},{"asset":"diesel","start":11,"life":1,"mean":-7534.08456280824,"std":1909.9276656852496}],"mean":-94891.1799034782,"std":7461.855463510511,"certainty_equivalent":-96283.16207743624,"expected_utility":-2444860.216152859,"annual_equivalent":-12591.586723274928,"percentiles":{"p5":-107164.83992642112,"p50":-94891.1799034782,"p95":-82617.51988053528}},"seconds":0.00013385100010054884},"random":{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},"seconds":0.002634439999837923}},"bounds":{"min_variance":{"certainty_equivalent":-94981.38964192418,"mean":-94891.1799034782,"std":1899.5761468915343},"independent":{"certainty_equivalent":-95126.74574029131,"mean":-95054.88454196752,"std":1695.4196922743565}},"frontier":[{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"lease","start":3,"life":3,"mean":-31753.289640806786,"std":1190.7483615302544},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95054.88454196752,"std":1899.5761468915343,"certainty_equivalent":-95145.0942804135,"expected_utility":-2308517.2895311657,"annual_equivalent":-12613.309513049882,"percentiles":{"p5":-98179.40925685257,"p50":-95054.88454196752,"p95":-91930.35982708247}},{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":4,"mean":-39147.83123767449,"std":3935.00808326207},{"asset":"diesel","start":7,"life":4,"mean":-30124.412962417304,"std":3208.3517451248085},{"asset":"diesel","start":11,"life":1,"mean":-7534.08456280824,"std":1909.9276656852496}],"mean":-94891.1799034782,"std":7461.855463510511,"certainty_equivalent":-96283.16207743624,"expected_utility":-2444860.216152859,"annual_equivalent":-12591.586723274928,"percentiles":{"p5":-107164.83992642112,"p50":-94891.1799034782,"p95":-82617.51988053528}}],"plans":{"current policy":{"steps":[{"asset":"diesel","start":0,"life":4,"mean":-36691.168596472846,"std":4595.87550453964},{"asset":"diesel","start":4,"life":4,"mean":-36654.36000104816,"std":3738.1366159712115},{"asset":"diesel","start":8,"life":4,"mean":-28229.156225181327,"std":3050.0830091162966}],"mean":-101574.68482270234,"std":9187.656711758653,"certainty_equivalent":-103685.01071903044,"expected_utility":-3548793.310973943,"annual_equivalent":-13478.45452164615,"percentiles":{"p5":-116687.0352882236,"p50":-101574.68482270234,"p95":-86462.33435718108}}},"economic_lives":{"old van":{"life":1,"annual_equivalent":-10364.800000000001,"start":0,"lives":[{"life":1,"annual_equivalent":-10364.800000000001},{"life":2,"annual_equivalent":-10843.357692307693},{"life":3,"annual_equivalent":-11309.179004435682}]},"diesel":{"life":4,"annual_equivalent":-14417.07123626754,"start":0,"lives":[{"life":1,"annual_equivalent":-17096.2},{"life":2,"annual_equivalent":-16899.17403846154},{"life":3,"annual_equivalent":-15291.862536964027},{"life":4,"annual_equivalent":-14417.07123626754}]},"lease":{"life":3,"annual_equivalent":-15521.34056185313,"start":2,"lives":[{"life":3,"annual_equivalent":-15521.34056185313}]}},"decision":{"action":"keep","asset":"old van","life":3,"next_asset":"lease","summary":"Keep the old van 3 more years, then switch to lease.","alternatives":[{"kind":"replace_now","description":"Replace the old van with diesel now, and keep that 4 years.","plan":{"steps":[{"asset":"diesel","start":0,"life":4,"mean":-36691.168596472846,"std":4595.87550453964},{"asset":"diesel","start":4,"life":4,"mean":-36654.36000104816,"std":3738.1366159712115},{"asset":"diesel","start":8,"life":4,"mean":-28229.156225181327,"std":3050.0830091162966}],"mean":-101574.68482270234,"std":9187.656711758653,"certainty_equivalent":-103685.01071903044,"expected_utility":-3548793.310973943,"annual_equivalent":-13478.45452164615,"percentiles":{"p5":-116687.0352882236,"p50":-101574.68482270234,"p95":-86462.33435718108}},"cost":8539.916438616943,"optimal":true},{"kind":"replace_a_year_sooner","description":"Keep the old van 2 more years, then switch to diesel.","plan":{"steps":[{"asset":"old van","start":0,"life":2,"mean":-8276.577503429355,"std":0.0},{"asset":"diesel","start":2,"life":4,"mean":-41819.475437140725,"std":4143.0994601334505},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95312.79670115265,"std":4524.607188259685,"certainty_equivalent":-95824.59845635392,"expected_utility":-2388988.4217879935,"annual_equivalent":-12647.533171377978,"percentiles":{"p5":-102755.11324529229,"p50":-95312.79670115265,"p95":-87870.48015701301}},"cost":679.5041759404266,"optimal":true}]},"cash_flows":{"periods":[{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":0,"mid_period":0.0},{"purchases":0.0,"running_costs":-9000.0,"revenue":0.0,"tax":1890.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-7110.0,"present_value":-6583.333333333333,"period":1,"mid_period":0.0},{"purchases":0.0,"running_costs":-10500.0,"revenue":0.0,"tax":2205.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-8295.0,"present_value":-7111.625514403292,"period":2,"mid_period":0.0},{"purchases":0.0,"running_costs":-12500.0,"revenue":0.0,"tax":1470.0,"resale":5500.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-45530.0,"present_value":-36143.181933648324,"period":3,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":4,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":5,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-40000.0,"present_value":-25206.785075324195,"period":6,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":7,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":8,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-40000.0,"present_value":-20009.95868525837,"period":9,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":10,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":11,"mid_period":0.0},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"period":12,"mid_period":0.0}],"years":[{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":0},{"purchases":0.0,"running_costs":-9000.0,"revenue":0.0,"tax":1890.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-7110.0,"present_value":-6583.333333333333,"year":1},{"purchases":0.0,"running_costs":-10500.0,"revenue":0.0,"tax":2205.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-8295.0,"present_value":-7111.625514403292,"year":2},{"purchases":0.0,"running_costs":-12500.0,"revenue":0.0,"tax":1470.0,"resale":5500.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-45530.0,"present_value":-36143.181933648324,"year":3},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":4},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":5},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-40000.0,"present_value":-25206.785075324195,"year":6},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":7},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":8},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":-40000.0,"net":-40000.0,"present_value":-20009.95868525837,"year":9},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":10},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":11},{"purchases":0.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":0.0,"present_value":0.0,"year":12}],"npv":-95054.88454196752},"savings":{"plans":{"current policy":{"mean":6519.800280734824,"annual_equivalent":865.1450085962679,"certainty_equivalent":8539.916438616943}},"trad":{"mean":-163.7046384893183,"annual_equivalent":-21.722789774954435,"certainty_equivalent":1138.0677970227407},"risk":{"expected_value_given_up":163.7046384893183,"std_reduction":5562.279316618977,"certainty_equivalent_gained":1138.0677970227407}},"runners_up":[{"plan":{"steps":[{"asset":"old van","start":0,"life":2,"mean":-8276.577503429355,"std":0.0},{"asset":"diesel","start":2,"life":4,"mean":-41819.475437140725,"std":4143.0994601334505},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95312.79670115265,"std":4524.607188259685,"certainty_equivalent":-95824.59845635392,"expected_utility":-2388988.4217879935,"annual_equivalent":-12647.533171377978,"percentiles":{"p5":-102755.11324529229,"p50":-95312.79670115265,"p95":-87870.48015701301}},"cost":679.5041759404266,"tied":false},{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":3,"mean":-32236.594456934465,"std":3330.295326887652},{"asset":"lease","start":6,"life":3,"mean":-25206.785075324195,"std":945.2544403246573},{"asset":"lease","start":9,"life":3,"mean":-20009.95868525837,"std":750.3734506971889}],"mean":-95538.1893580952,"std":3753.710344360221,"certainty_equivalent":-95890.44789182913,"expected_utility":-2396933.0196753317,"annual_equivalent":-12677.441653805621,"percentiles":{"p5":-101712.49343254138,"p50":-95538.1893580952,"p95":-89363.88528364903}},"cost":745.3536114156304,"tied":false},{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":4,"mean":-39147.83123767449,"std":3935.00808326207},{"asset":"diesel","start":7,"life":4,"mean":-30124.412962417304,"std":3208.3517451248085},{"asset":"diesel","start":11,"life":1,"mean":-7534.08456280824,"std":1909.9276656852496}],"mean":-94891.1799034782,"std":7461.855463510511,"certainty_equivalent":-96283.16207743624,"expected_utility":-2444860.216152859,"annual_equivalent":-12591.586723274928,"percentiles":{"p5":-107164.83992642112,"p50":-94891.1799034782,"p95":-82617.51988053528}},"cost":1138.0677970227407,"tied":false},{"plan":{"steps":[{"asset":"old van","start":0,"life":3,"mean":-18084.85114057816,"std":0.0},{"asset":"diesel","start":3,"life":4,"mean":-39147.83123767449,"std":3935.00808326207},{"asset":"lease","start":7,"life":3,"mean":-23339.615810485364,"std":875.2355928932011},{"asset":"diesel","start":10,"life":2,"mean":-15365.568980518949,"std":1903.9989172054557}],"mean":-95937.86716925696,"std":4681.852254899677,"certainty_equivalent":-96485.8606826747,"expected_utility":-2469968.4225903708,"annual_equivalent":-12730.476907722066,"percentiles":{"p5":-103638.82883157962,"p50":-95937.86716925696,"p95":-88236.9055069343}},"cost":1340.7664022612007,"tied":false}],"sensitivity":[{"parameter":"risk_tolerance","label":"risk tolerance","pointer":"/utility","unit":"money","base":20000.0,"points":[{"value":200.0,"certainty_equivalent":-104075.85838656574,"asset":"old van","life":3,"same_decision":true},{"value":600.0,"certainty_equivalent":-98061.87582350026,"asset":"old van","life":3,"same_decision":true},{"value":2000.0,"certainty_equivalent":-95956.98192642734,"asset":"old van","life":3,"same_decision":true},{"value":5000.0,"certainty_equivalent":-95415.72349575144,"asset":"old van","life":3,"same_decision":true},{"value":10000.0,"certainty_equivalent":-95235.30401885949,"asset":"old van","life":3,"same_decision":true},{"value":20000.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":40000.0,"certainty_equivalent":-95099.98941119052,"asset":"old van","life":3,"same_decision":true},{"value":80000.0,"certainty_equivalent":-95077.43697657902,"asset":"old van","life":3,"same_decision":true},{"value":200000.0,"certainty_equivalent":-95030.37812087401,"asset":"old van","life":3,"same_decision":true},{"value":2000000.0,"certainty_equivalent":-94905.09972521778,"asset":"old van","life":3,"same_decision":true}],"flips":[],"summary":"The decision holds from 200 to 2,000,000."},{"parameter":"discount_rate","label":"discount rate","pointer":"/discount_rate","unit":"rate","base":0.08,"points":[{"value":0.0,"certainty_equivalent":-137463.12222649978,"asset":"old van","life":2,"same_decision":true},{"value":0.02,"certainty_equivalent":-124632.8053821008,"asset":"old van","life":2,"same_decision":true},{"value":0.04,"certainty_equivalent":-113613.09359582236,"asset":"old van","life":2,"same_decision":true},{"value":0.06,"certainty_equivalent":-104093.7711172973,"asset":"old van","life":2,"same_decision":true},{"value":0.08,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.1,"certainty_equivalent":-87143.95330308045,"asset":"old van","life":3,"same_decision":true},{"value":0.125,"certainty_equivalent":-78499.45625640181,"asset":"old van","life":3,"same_decision":true},{"value":0.15,"certainty_equivalent":-71103.67306916963,"asset":"old van","life":3,"same_decision":true},{"value":0.2,"certainty_equivalent":-59215.06399740904,"asset":"old van","life":3,"same_decision":true},{"value":0.25,"certainty_equivalent":-50186.065047734555,"asset":"old van","life":3,"same_decision":true},{"value":0.3,"certainty_equivalent":-43177.390741566465,"asset":"old van","life":3,"same_decision":true},{"value":0.4,"certainty_equivalent":-33161.53071575212,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-26475.23516971246,"asset":"old van","life":3,"same_decision":true}],"flips":[],"summary":"The decision holds from 0.0% to 50.0%."},{"parameter":"correlation","label":"correlation","pointer":"/correlation","unit":"shift","base":0.0,"points":[{"value":-0.75,"certainty_equivalent":-95076.28725495528,"asset":"old van","life":3,"same_decision":true},{"value":-0.5,"certainty_equivalent":-95099.22293010802,"asset":"old van","life":3,"same_decision":true},{"value":-0.25,"certainty_equivalent":-95122.15860526076,"asset":"old van","life":3,"same_decision":true},{"value":-0.1,"certainty_equivalent":-95135.9200103524,"asset":"old van","life":3,"same_decision":true},{"value":0.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.1,"certainty_equivalent":-95154.2685504746,"asset":"old van","life":3,"same_decision":true},{"value":0.25,"certainty_equivalent":-95168.02995556624,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-95190.96563071897,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-95213.90130587171,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95218.48844090226,"asset":"old van","life":3,"same_decision":true}],"flips":[],"summary":"The decision holds from -0.75 to +1.00 on every correlation."},{"parameter":"stream","label":"old van: market value","pointer":"/assets/0/existing/market_value","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":2.0,"certainty_equivalent":-92625.01071903043,"asset":"diesel","life":4,"same_decision":false},{"value":4.0,"certainty_equivalent":-70505.01071903043,"asset":"diesel","life":4,"same_decision":false}],"flips":[{"value":1.7721443176269531,"direction":"above","asset":"diesel","life":4}],"summary":"The decision changes to diesel above 177.2% of your figure."},{"parameter":"stream","label":"old van: running","pointer":"/assets/0/cash_flows/costs/running","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-78994.5551095554,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-84378.06816650809,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-89761.5812234608,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-92991.68905763242,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-97194.0943411276,"asset":"old van","life":2,"same_decision":true},{"value":1.25,"certainty_equivalent":-99248.33816828809,"asset":"old van","life":2,"same_decision":true},{"value":1.5,"certainty_equivalent":-102222.38330228515,"asset":"old van","life":1,"same_decision":true},{"value":2.0,"certainty_equivalent":-103685.01071903044,"asset":"diesel","life":4,"same_decision":false},{"value":4.0,"certainty_equivalent":-103685.01071903044,"asset":"diesel","life":4,"same_decision":false}],"flips":[{"value":1.7221717834472656,"direction":"above","asset":"diesel","life":4}],"summary":"The decision changes to diesel above 172.2% of your figure."},{"parameter":"stream","label":"old van: resale","pointer":"/assets/0/cash_flows/resale","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-97731.99509583798,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-96869.69482402982,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-96007.39455222165,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-95490.01438913676,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-94800.17417169023,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-94282.79400860534,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-93115.40778420029,"asset":"old van","life":2,"same_decision":true},{"value":2.0,"certainty_equivalent":-90406.21711204665,"asset":"old van","life":2,"same_decision":true},{"value":4.0,"certainty_equivalent":-74791.8277467296,"asset":"old van","life":1,"same_decision":true}],"flips":[],"summary":"The decision holds from 25% to 400% of your figure."},{"parameter":"stream","label":"diesel: price","pointer":"/assets/1/cash_flows/price","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":106351.41429473404,"asset":"diesel","life":1,"same_decision":false},{"value":0.5,"certainty_equivalent":27674.759798035942,"asset":"diesel","life":1,"same_decision":false},{"value":0.75,"certainty_equivalent":-51001.894698662174,"asset":"diesel","life":1,"same_decision":false},{"value":0.9,"certainty_equivalent":-89157.15694460976,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":2.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":4.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true}],"flips":[{"value":0.8110691070556639,"direction":"below","asset":"diesel","life":1}],"summary":"The decision changes to diesel below 81.1% of your figure."},{"parameter":"stream","label":"diesel: fuel","pointer":"/assets/1/cash_flows/costs/fuel","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-70205.49167851411,"asset":"diesel","life":4,"same_decision":false},{"value":0.5,"certainty_equivalent":-80757.3809441826,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-88457.03534597963,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-93137.59340653403,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":2.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":4.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true}],"flips":[{"value":0.46291542053222656,"direction":"below","asset":"diesel","life":4}],"summary":"The decision changes to diesel below 46.3% of your figure."},{"parameter":"stream","label":"diesel: repairs","pointer":"/assets/1/cash_flows/costs/repairs","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-92647.61944711834,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-93859.46699055764,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-95071.31453399693,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":2.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":4.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true}],"flips":[],"summary":"The decision holds from 25% to 400% of your figure."},{"parameter":"stream","label":"diesel: resale","pointer":"/assets/1/cash_flows/resale","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.5,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-93478.38925301914,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-75445.11688484251,"asset":"old van","life":2,"same_decision":true},{"value":1.5,"certainty_equivalent":-23797.877721285622,"asset":"diesel","life":1,"same_decision":false},{"value":2.0,"certainty_equivalent":79188.45638642994,"asset":"diesel","life":1,"same_decision":false},{"value":4.0,"certainty_equivalent":462190.3869033884,"asset":"diesel","life":1,"same_decision":false}],"flips":[{"value":1.2863216400146484,"direction":"above","asset":"diesel","life":1}],"summary":"The decision changes to diesel above 128.6% of your figure."},{"parameter":"stream","label":"lease: NPV","pointer":"/assets/2/npv_at_install","unit":"factor","base":1.0,"points":[{"value":0.25,"certainty_equivalent":-36694.2124960845,"asset":"old van","life":2,"same_decision":true},{"value":0.5,"certainty_equivalent":-56592.42027588434,"asset":"old van","life":3,"same_decision":true},{"value":0.75,"certainty_equivalent":-75863.11916949604,"asset":"old van","life":3,"same_decision":true},{"value":0.9,"certainty_equivalent":-87430.95108996984,"asset":"old van","life":3,"same_decision":true},{"value":1.0,"certainty_equivalent":-95145.0942804135,"asset":"old van","life":3,"same_decision":true},{"value":1.1,"certainty_equivalent":-96283.16207743624,"asset":"old van","life":3,"same_decision":true},{"value":1.25,"certainty_equivalent":-96283.16207743624,"asset":"old van","life":3,"same_decision":true},{"value":1.5,"certainty_equivalent":-96283.16207743624,"asset":"old van","life":3,"same_decision":true},{"value":2.0,"certainty_equivalent":-96283.16207743624,"asset":"old van","life":3,"same_decision":true},{"value":4.0,"certainty_equivalent":-96283.16207743624,"asset":"old van","life":3,"same_decision":true}],"flips":[],"summary":"The decision holds from 25% to 400% of your figure."}],"warnings":[],"version":"0.1.0"}
80d7b6d8b0324bf8b387918db41b8809	{"name":"repeated","plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"optimal":true,"upper_bound":-65147.04264905309,"gap":0.0,"plan_count":"24","methods":{"exact":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":0.0003001130000939156},"heuristic":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":0.00054333899993253,"clustered":false,"delta":null,"largest_set":1},"ev":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":7.51810000565456e-05},"cme":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":8.578000006309594e-05},"trad":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":7.939900001474598e-05},"random":{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}},"seconds":0.002508853999870553}},"bounds":{"min_variance":{"certainty_equivalent":-65147.04264905309,"mean":-65147.04264905309,"std":0.0},"independent":{"certainty_equivalent":-65147.04264905309,"mean":-65147.04264905309,"std":0.0}},"frontier":[{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-65147.04264905309,"std":0.0,"certainty_equivalent":-65147.04264905309,"expected_utility":-65147.04264905309,"annual_equivalent":-14092.307692307693,"percentiles":{"p5":-65147.04264905309,"p50":-65147.04264905309,"p95":-65147.04264905309}}],"plans":{},"economic_lives":{"van":{"life":2,"annual_equivalent":-14092.307692307693,"start":0,"lives":[{"life":1,"annual_equivalent":-15400.000000000002},{"life":2,"annual_equivalent":-14092.307692307693},{"life":3,"annual_equivalent":-15690.290783637263}]}},"decision":{"action":"buy","asset":"van","life":2,"next_asset":"van","summary":"Start with van now, and keep it 2 years.","alternatives":[{"kind":"wait_a_year","description":"Start with van now, and keep it 3 years.","plan":{"steps":[{"asset":"van","start":0,"life":3,"mean":-40435.401107554746,"std":0.0},{"asset":"van","start":3,"life":2,"mean":-19949.254671453375,"std":0.0},{"asset":"van","start":5,"life":1,"mean":-9704.612253999812,"std":0.0}],"mean":-70089.26803300793,"std":0.0,"certainty_equivalent":-70089.26803300793,"expected_utility":-70089.26803300793,"annual_equivalent":-15161.387085068702,"percentiles":{"p5":-70089.26803300793,"p50":-70089.26803300793,"p95":-70089.26803300793}},"cost":4942.225383954843,"optimal":true},{"kind":"replace_a_year_sooner","description":"Start with van now, and keep it 1 year.","plan":{"steps":[{"asset":"van","start":0,"life":1,"mean":-14259.25925925926,"std":0.0},{"asset":"van","start":1,"life":2,"mean":-23268.810648783216,"std":0.0},{"asset":"van","start":3,"life":2,"mean":-19949.254671453375,"std":0.0},{"asset":"van","start":5,"life":1,"mean":-9704.612253999812,"std":0.0}],"mean":-67181.93683349567,"std":0.0,"certainty_equivalent":-67181.93683349567,"expected_utility":-67181.93683349567,"annual_equivalent":-14532.486613750556,"percentiles":{"p5":-67181.93683349567,"p50":-67181.93683349567,"p95":-67181.93683349567}},"cost":2034.894184442579,"optimal":true}]},"cash_flows":{"periods":[{"purchases":-30000.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-30000.0,"present_value":-30000.0,"period":0,"mid_period":0.0},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-3703.703703703704,"period":1,"mid_period":0.0},{"purchases":-30000.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":16000.0,"horizon_sale":0.0,"unitemised":0.0,"net":-20000.0,"present_value":-17146.776406035664,"period":2,"mid_period":0.0},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-3175.328964080679,"period":3,"mid_period":0.0},{"purchases":-30000.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":16000.0,"horizon_sale":0.0,"unitemised":0.0,"net":-20000.0,"present_value":-14700.597055929067,"period":4,"mid_period":0.0},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-2722.3327881350124,"period":5,"mid_period":0.0},{"purchases":0.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":16000.0,"unitemised":0.0,"net":10000.0,"present_value":6301.696268831049,"period":6,"mid_period":0.0}],"years":[{"purchases":-30000.0,"running_costs":0.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-30000.0,"present_value":-30000.0,"year":0},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-3703.703703703704,"year":1},{"purchases":-30000.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":16000.0,"horizon_sale":0.0,"unitemised":0.0,"net":-20000.0,"present_value":-17146.776406035664,"year":2},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-3175.328964080679,"year":3},{"purchases":-30000.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":16000.0,"horizon_sale":0.0,"unitemised":0.0,"net":-20000.0,"present_value":-14700.597055929067,"year":4},{"purchases":0.0,"running_costs":-4000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":0.0,"unitemised":0.0,"net":-4000.0,"present_value":-2722.3327881350124,"year":5},{"purchases":0.0,"running_costs":-6000.0,"revenue":0.0,"tax":0.0,"resale":0.0,"horizon_sale":16000.0,"unitemised":0.0,"net":10000.0,"present_value":6301.696268831049,"year":6}],"npv":-65147.04264905308},"savings":{"plans":{},"trad":{"mean":0.0,"annual_equivalent":0.0,"certainty_equivalent":0.0},"risk":{"expected_value_given_up":0.0,"std_reduction":0.0,"certainty_equivalent_gained":0.0}},"runners_up":[{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":2,"mean":-21545.195045169643,"std":0.0},{"asset":"van","start":4,"life":1,"mean":-10480.981234319797,"std":0.0},{"asset":"van","start":5,"life":1,"mean":-9704.612253999812,"std":0.0}],"mean":-66861.10403417514,"std":0.0,"certainty_equivalent":-66861.10403417514,"expected_utility":-66861.10403417514,"annual_equivalent":-14463.085542850602,"percentiles":{"p5":-66861.10403417514,"p50":-66861.10403417514,"p95":-66861.10403417514}},"cost":1714.0613851220478,"tied":false},{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":1,"mean":-12225.016511710612,"std":0.0},{"asset":"van","start":3,"life":2,"mean":-19949.254671453375,"std":0.0},{"asset":"van","start":5,"life":1,"mean":-9704.612253999812,"std":0.0}],"mean":-67009.19893784967,"std":0.0,"certainty_equivalent":-67009.19893784967,"expected_utility":-67009.19893784967,"annual_equivalent":-14495.120749137504,"percentiles":{"p5":-67009.19893784967,"p50":-67009.19893784967,"p95":-67009.19893784967}},"cost":1862.1562887965774,"tied":false},{"plan":{"steps":[{"asset":"van","start":0,"life":2,"mean":-25130.315500685872,"std":0.0},{"asset":"van","start":2,"life":1,"mean":-12225.016511710612,"std":0.0},{"asset":"van","start":3,"life":1,"mean":-11319.459733065383,"std":0.0},{"asset":"van","start":4,"life":2,"mean":-18471.53210319757,"std":0.0}],"mean":-67146.32384865943,"std":0.0,"certainty_equivalent":-67146.32384865943,"expected_utility":-67146.32384865943,"annual_equivalent":-14524.78297718094,"percentiles":{"p5":-67146.32384865943,"p50":-67146.32384865943,"p95":-67146.32384865943}},"cost":1999.2811996063465,"tied":false},{"plan":{"steps":[{"asset":"van","start":0,"life":1,"mean":-14259.25925925926,"std":0.0},{"asset":"van","start":1,"life":2,"mean":-23268.810648783216,"std":0.0},{"asset":"van","start":3,"life":2,"mean":-19949.254671453375,"std":0.0},{"asset":"van","start":5,"life":1,"mean":-9704.612253999812,"std":0.0}],"mean":-67181.93683349567,"std":0.0,"certainty_equivalent":-67181.93683349567,"expected_utility":-67181.93683349567,"annual_equivalent":-14532.486613750556,"percentiles":{"p5":-67181.93683349567,"p50":-67181.93683349567,"p95":-67181.93683349567}},"cost":2034.894184442579,"tied":false}],"warnings":[],"version":"0.1.0"}
\.


--
-- Data for Name: totals; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.totals (metric, label, events, seconds) FROM stdin;
run	0.3	1	0.28961801528930664
wait	0.1	1	0.03216099739074707
failed	insolvent	1	0
run	0.01	1	0.007113933563232422
run	0.03	1	0.013195991516113281
succeeded		2	0
wait	1.0	2	0.619452953338623
cancelled		1	0
\.


--
-- Data for Name: webhooks; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.webhooks (id, url, attempts, due_at, job_id, batch_id) FROM stdin;
be5b6494533e497a8d801578a4e707e6	https://planning.example/done	0	0	\N	f7aedb7891534d549fcca47bf40b226a
\.


--
-- Name: jobs_seq_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.jobs_seq_seq', 7, true);


--
-- Name: alembic_version alembic_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);


--
-- Name: api_keys pk_api_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT pk_api_keys PRIMARY KEY (id);


--
-- Name: batches pk_batches; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT pk_batches PRIMARY KEY (id);


--
-- Name: idempotency_keys pk_idempotency_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT pk_idempotency_keys PRIMARY KEY (owner, key_hash);


--
-- Name: jobs pk_jobs; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (seq);


--
-- Name: problems pk_problems; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.problems
    ADD CONSTRAINT pk_problems PRIMARY KEY (job_id);


--
-- Name: results pk_results; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.results
    ADD CONSTRAINT pk_results PRIMARY KEY (job_id);


--
-- Name: totals pk_totals; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.totals
    ADD CONSTRAINT pk_totals PRIMARY KEY (metric, label);


--
-- Name: webhooks pk_webhooks; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT pk_webhooks PRIMARY KEY (id);


--
-- Name: api_keys uq_api_keys_name; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT uq_api_keys_name UNIQUE (name);


--
-- Name: api_keys uq_api_keys_secret_hash; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT uq_api_keys_secret_hash UNIQUE (secret_hash);


--
-- Name: jobs uq_jobs_id; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT uq_jobs_id UNIQUE (id);


--
-- Name: ix_idempotency_keys_batch_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_idempotency_keys_batch_id ON public.idempotency_keys USING btree (batch_id);


--
-- Name: ix_idempotency_keys_job_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_idempotency_keys_job_id ON public.idempotency_keys USING btree (job_id);


--
-- Name: ix_jobs_batch_id_status; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_jobs_batch_id_status ON public.jobs USING btree (batch_id, status);


--
-- Name: ix_jobs_finished_at; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_jobs_finished_at ON public.jobs USING btree (finished_at);


--
-- Name: ix_jobs_owner_seq; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_jobs_owner_seq ON public.jobs USING btree (owner, seq);


--
-- Name: ix_jobs_owner_status_seq; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_jobs_owner_status_seq ON public.jobs USING btree (owner, status, seq);


--
-- Name: ix_jobs_status_batched_seq; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_jobs_status_batched_seq ON public.jobs USING btree (status, batched, seq);


--
-- Name: ix_webhooks_batch_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_webhooks_batch_id ON public.webhooks USING btree (batch_id);


--
-- Name: ix_webhooks_job_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_webhooks_job_id ON public.webhooks USING btree (job_id);


--
-- Name: idempotency_keys fk_idempotency_keys_batch_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT fk_idempotency_keys_batch_id FOREIGN KEY (batch_id) REFERENCES public.batches(id) ON DELETE CASCADE;


--
-- Name: idempotency_keys fk_idempotency_keys_job_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT fk_idempotency_keys_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


--
-- Name: jobs fk_jobs_batch_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT fk_jobs_batch_id FOREIGN KEY (batch_id) REFERENCES public.batches(id);


--
-- Name: problems fk_problems_job_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.problems
    ADD CONSTRAINT fk_problems_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


--
-- Name: results fk_results_job_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.results
    ADD CONSTRAINT fk_results_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


--
-- Name: webhooks fk_webhooks_batch_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT fk_webhooks_batch_id FOREIGN KEY (batch_id) REFERENCES public.batches(id) ON DELETE CASCADE;


--
-- Name: webhooks fk_webhooks_job_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT fk_webhooks_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict w8KPtG3aqYrs3VSnoVUgIpIrx8gWbbrFPGxvtm8wPYyIa0R2hqgQP3cYrHSDWhd

