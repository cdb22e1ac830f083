-- A store of format 1, dumped from SQLite. Every later release must open it: never edit it.
BEGIN TRANSACTION;
CREATE TABLE econokin_format (
	version INTEGER NOT NULL
);
INSERT INTO "econokin_format" VALUES(1);
CREATE TABLE econokin_inputs (
	label TEXT NOT NULL,
	content TEXT NOT NULL,
	PRIMARY KEY (label)
);
INSERT INTO "econokin_inputs" VALUES('gift #b6794c8f','"@ek.rule\ndef gift(a, b, luck, share=0.5):\n    return a - luck * share * a, b + luck * share * a\n"');
INSERT INTO "econokin_inputs" VALUES('table #c093a212','{"name":["North","South"],"population":[10,20],"wealth":[100.0,100.0],"production":[1.0,1.0],"tax":[0.1,0.1],"cost":[0.1,0.1]}');
CREATE TABLE econokin_origins (
	origin TEXT NOT NULL,
	description TEXT NOT NULL,
	PRIMARY KEY (origin)
);
INSERT INTO "econokin_origins" VALUES('ba1ead6520f9a0b8972adb3bbb4f72d7','{"model":"YardSale","code":null,"measures":{},"recording":{"liquidity":false,"record":"final","snapshots":false,"history":false},"results_version":1,"econokin":"0.1.0","python":"3.11.7","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","platform":"Linux x86_64"}');
INSERT INTO "econokin_origins" VALUES('529e624296f95346ae4011fe2639dc10','{"model":"gift","code":"gift #b6794c8f","measures":{"note":"lambda #7a27f0dc"},"recording":{"liquidity":true,"record":null,"snapshots":false,"history":true},"results_version":1,"econokin":"0.1.0","python":"3.11.7","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","platform":"Linux x86_64"}');
INSERT INTO "econokin_origins" VALUES('6df824293f5a825bb57483c55e56e16a','{"model":"stationary","code":null,"measures":{},"recording":{"history":false},"results_version":1,"econokin":"0.1.0","python":"3.11.7","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","platform":"Linux x86_64"}');
INSERT INTO "econokin_origins" VALUES('9c87a3569441975ff5621416f6dd3b66','{"model":"Migration","code":null,"measures":{},"recording":{"record":"year","history":true},"results_version":1,"econokin":"0.1.0","python":"3.11.7","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","platform":"Linux x86_64"}');
CREATE TABLE econokin_runs (
	method TEXT NOT NULL,
	point TEXT NOT NULL,
	replicate INTEGER NOT NULL,
	origin TEXT NOT NULL,
	seed TEXT,
	finished TEXT NOT NULL,
	parameters TEXT NOT NULL,
	results TEXT NOT NULL,
	history TEXT,
	PRIMARY KEY (method, point, replicate),
	FOREIGN KEY(origin) REFERENCES econokin_origins (origin)
);
INSERT INTO "econokin_runs" VALUES('32c3e1cb2934a0fcbbc4c7fd8baaab99','71d0ce47cf869650c3dda2d0e7e4ce46',1,'ba1ead6520f9a0b8972adb3bbb4f72d7','1','2026-12-20T01:42:21+00:00','{"tax":0.0,"tax_schedule":"LinearTax()","tax_scheme":"I","shock":0.0,"shock_fraction":"agent","stake":0.3,"agents":20,"steps":5,"clock":"pairs","initial":null,"switch":null}','{"step":5,"gini":0.38789115248323913,"richest_share":0.1338116237788366,"top_10_share":0.25334126327883666,"bottom_50_share":0.2354068846802502}',NULL);
INSERT INTO "econokin_runs" VALUES('32c3e1cb2934a0fcbbc4c7fd8baaab99','71d0ce47cf869650c3dda2d0e7e4ce46',0,'ba1ead6520f9a0b8972adb3bbb4f72d7','1','2026-12-20T01:42:21+00:00','{"tax":0.0,"tax_schedule":"LinearTax()","tax_scheme":"I","shock":0.0,"shock_fraction":"agent","stake":0.3,"agents":20,"steps":5,"clock":"pairs","initial":null,"switch":null}','{"step":5,"gini":0.41566963697976284,"richest_share":0.13899690860000002,"top_10_share":0.26420172743649994,"bottom_50_share":0.20161746016530216}',NULL);
INSERT INTO "econokin_runs" VALUES('0853f7a5d38bb18c70f1a6ec7d7fee55','7aa7679148119c09f33a86cb6cddaf05',0,'529e624296f95346ae4011fe2639dc10','1','2026-12-20T01:42:23+00:00','{"tax":0.0,"tax_schedule":"LinearTax()","tax_scheme":"I","shock":0.0,"shock_fraction":"agent","share":0.5,"agents":20,"steps":1,"clock":"pairs","initial":null,"switch":null}','{"step":1,"gini":0.16373481277115048,"richest_share":0.08105246735153575,"top_10_share":0.1619797505307261,"bottom_50_share":0.38254028548191366,"liquidity":0.22322447626999647,"note":"S\u00e3o"}','{"step":[0,1],"gini":[0.0,0.16373481277115048],"richest_share":[0.05,0.08105246735153575],"top_10_share":[0.09999999999999998,0.1619797505307261],"bottom_50_share":[0.5,0.38254028548191366],"liquidity":[null,0.22322447626999647]}');
INSERT INTO "econokin_runs" VALUES('0cd34c07a2f6e25148f8d5c84810806c','66ed18c9cb72134e63ca6940fb4d580a',0,'6df824293f5a825bb57483c55e56e16a',NULL,'2026-12-20T01:42:23+00:00','{"chi":1.0,"tax":"LinearTax()","scheme":"I","advantage":0.0,"debt":0.0,"nodes":null}','{"gini":0.2983568708954234,"top_10_share":0.2183805800307368,"bottom_50_share":0.2887585139640545,"oligarch":0.0,"gamma":1.0,"beta":1.0,"error":3.483616728416905e-10}',NULL);
INSERT INTO "econokin_runs" VALUES('f2ad43d09521263b94a80c74372d3229','9a143e8a1700f8c8ecc44397d96a23d6',0,'9c87a3569441975ff5621416f6dd3b66','1','2026-12-20T01:42:24+00:00','{"reluctance":10.0,"crowding":0.0,"trade_exponent":0.5,"split_exponent":0.5,"moves":"weekly","losses":"stay","transactions":0.5,"market":"national","initial_spread":10.0,"cost_base":0.8,"cost_width":1.0,"window":0.005,"states":"table #c093a212","years":1}','{"year":1,"population":30,"total_wealth":3515.6157994660875,"mean_wealth":117.18719331553625,"median_wealth":116.9213348264082,"variance":105.46164907075881,"min_wealth":98.29403182462188,"max_wealth":135.66886180843412,"gini":0.04983279127481453,"produced":780.0,"tax_collected":78.00000000000003,"tax_returned":78.00000000000003,"cost_paid":298.89493055339346,"migrants":1}','{"year":[0,0,1,1],"state":["North","South","North","South"],"population":[10,20,9,21],"total_wealth":[989.4783337249501,2045.0323962945306,1001.2457799231413,2514.3700195429465],"mean_wealth":[98.94783337249501,102.25161981472652,111.24953110257125,119.73190569252127],"median_wealth":[101.19377116154251,99.92437254384531,108.19950100374234,117.49094103587237],"variance":[99.7504934753362,82.65973691742379,117.39231974951525,78.76330088888002],"min_wealth":[85.01386241735091,87.60367732672609,98.29403182462188,101.04673465748107],"max_wealth":[118.82527639923035,119.93543855819266,135.66886180843412,135.07130479273545],"gini":[0.056085067159661,0.05028025730781893,0.0519759414818953,0.042021973714042905],"produced":[0.0,0.0,229.0,551.0],"tax_collected":[0.0,0.0,22.900000000000002,55.10000000000002],"tax_returned":[0.0,0.0,22.900000000000002,55.10000000000002],"cost_paid":[0.0,0.0,95.62060120036202,203.27432935303142],"migrant_wealth":[0.0,0.0,-121.61195260144707,121.61195260144707],"arrivals":[0,0,0,1],"departures":[0,0,1,0]}');
COMMIT;
