BEGIN TRANSACTION;
CREATE TABLE accounts (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	secret TEXT NOT NULL, 
	CONSTRAINT pk_accounts PRIMARY KEY (id), 
	CONSTRAINT uq_accounts_name UNIQUE (name)
);
INSERT INTO "accounts" VALUES(1,'monitor','token','7d2407ba1df2cf7477baff6382b17ed6cba5f300e6b1c7c12896d56d5a0d47cf');
CREATE TABLE alarms (
	id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	text TEXT NOT NULL, 
	since BIGINT NOT NULL, 
	deadline BIGINT, 
	raised BIGINT NOT NULL, 
	returns INTEGER NOT NULL, 
	alert_id INTEGER, 
	first_told BIGINT, 
	last_told BIGINT, 
	acknowledged_by TEXT, 
	escalated BOOLEAN NOT NULL, 
	shelved_until BIGINT, 
	cleared BIGINT, 
	all_clear TEXT, 
	closed BIGINT, 
	CONSTRAINT pk_alarms PRIMARY KEY (id), 
	CONSTRAINT fk_alarms_alert_id FOREIGN KEY(alert_id) REFERENCES alerts (id)
);
INSERT INTO "alarms" VALUES(1,'results:1:552.0:1','results','annex-g','annex-g: A-552-199, A-552-210, A-552-219, A-552-229, A-552-241, A-552-250 came out on Thu 2024-10-31 15:06 UTC and have no results.',1730387200000,NULL,1750000000000,0,2,1750000000000,1750000000000,NULL,0,NULL,NULL,NULL,NULL);
INSERT INTO "alarms" VALUES(2,'results:1:1008.0:1','results','annex-g','annex-g: A-1008-211, A-1008-221, A-1008-228, A-1008-240 came out on Tue 2024-11-19 15:06 UTC and have no results.',1732028800000,NULL,1750000000000,0,2,1750000000000,1750000000000,NULL,0,NULL,NULL,NULL,NULL);
INSERT INTO "alarms" VALUES(3,'results:1:2016.0:1','results','annex-g','annex-g: A-2016-175, A-2016-186, A-2016-199, A-2016-210, A-2016-229 came out on Tue 2024-12-31 15:06 UTC and have no results.',1735657600000,NULL,1750000000000,0,2,1750000000000,1750000000000,NULL,0,NULL,NULL,NULL,NULL);
INSERT INTO "alarms" VALUES(4,'results:1:5040.0:1','results','annex-g','annex-g: A-5040-150, A-5040-160, A-5040-175, A-5040-185, A-5040-200, A-5040-210 came out on Tue 2025-05-06 15:06 UTC and have no results.',1746544000000,NULL,1750000000000,0,2,1750000000000,1750000000000,NULL,0,NULL,NULL,NULL,NULL);
INSERT INTO "alarms" VALUES(5,'above:polled','above','polled','polled is above its band of 100 ± 2 °C since Mon 2025-06-16 01:06 UTC, and has reached 110.0 °C.',1750036000000,NULL,1750039600000,0,3,1750039600000,1750039600000,NULL,0,NULL,1750043200000,'polled had been too hot for 2.0 h, until Mon 2025-06-16 03:06 UTC, with a peak of 110.0 °C.',1750054000000);
CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL PRIMARY KEY);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE alerts (
	id INTEGER NOT NULL, 
	at BIGINT NOT NULL, 
	kind TEXT NOT NULL, 
	title TEXT NOT NULL, 
	body TEXT NOT NULL, 
	escalated BOOLEAN NOT NULL, 
	done BOOLEAN NOT NULL, 
	CONSTRAINT pk_alerts PRIMARY KEY (id)
);
INSERT INTO "alerts" VALUES(1,1750000000000,'reminder','Coming up: 1 group of short','Nothing to take out yet. The first is due in 24.0 h, and may come out from Mon 2025-06-16 14:52 UTC to Mon 2025-06-16 15:21 UTC.

polled (100 °C): group A-24-100 of short, PA66, 24 h, due Mon 2025-06-16 15:06 UTC

Oven room',0,1);
INSERT INTO "alerts" VALUES(2,1750000000000,'reminder','To do: annex-g results outstanding','annex-g: A-552-199, A-552-210, A-552-219, A-552-229, A-552-241, A-552-250 came out on Thu 2024-10-31 15:06 UTC and have no results.
annex-g: A-1008-211, A-1008-221, A-1008-228, A-1008-240 came out on Tue 2024-11-19 15:06 UTC and have no results.
annex-g: A-2016-175, A-2016-186, A-2016-199, A-2016-210, A-2016-229 came out on Tue 2024-12-31 15:06 UTC and have no results.
annex-g: A-5040-150, A-5040-160, A-5040-175, A-5040-185, A-5040-200, A-5040-210 came out on Tue 2025-05-06 15:06 UTC and have no results.

Oven room
Acknowledge with: ovenroom alerts ack 2 --by NAME',0,1);
INSERT INTO "alerts" VALUES(3,1750039600000,'trouble','Excursion: polled too hot','polled is above its band of 100 ± 2 °C since Mon 2025-06-16 01:06 UTC, and has reached 110.0 °C.

Oven room
Acknowledge with: ovenroom alerts ack 3 --by NAME',0,1);
INSERT INTO "alerts" VALUES(4,1750054000000,'all-clear','Excursion ended: polled','polled now reads 101.0 °C, and is in band. polled had been too hot for 2.0 h, until Mon 2025-06-16 03:06 UTC, with a peak of 110.0 °C.

Oven room',0,1);
CREATE TABLE announcements (
	"key" TEXT NOT NULL, 
	alert_id INTEGER NOT NULL, 
	CONSTRAINT pk_announcements PRIMARY KEY ("key"), 
	CONSTRAINT fk_announcements_alert_id FOREIGN KEY(alert_id) REFERENCES alerts (id)
);
INSERT INTO "announcements" VALUES('ahead:24h:due:23:1',1);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	at BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	action TEXT NOT NULL, 
	programme_id INTEGER, 
	chamber TEXT, 
	text TEXT NOT NULL, 
	covers JSON NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT pk_audit PRIMARY KEY (id), 
	CONSTRAINT fk_audit_programme_id FOREIGN KEY(programme_id) REFERENCES programmes (id)
);
INSERT INTO "audit" VALUES(1,1750000000000,'ovenroom','settings',NULL,NULL,'The settings came into force.','{"settings": "84ff4b4127ebde48"}','375666f73556a6e79f09fd33ff33fb4765b7121e7c12eaaeb384092599e71ac0');
INSERT INTO "audit" VALUES(2,1750000000000,'staff','start',1,NULL,'Started with bank/150 at 150 °C, bank/160 at 160 °C, bank/175 at 175 °C, bank/185 at 185 °C, bank/186 at 186 °C, bank/199 at 199 °C, bank/200 at 200 °C, bank/210 at 210 °C, bank/211 at 211 °C, bank/219 at 219 °C, bank/221 at 221 °C, bank/228 at 228 °C, bank/229 at 229 °C, bank/240 at 240 °C, bank/241 at 241 °C, bank/250 at 250 °C. Specimens were allotted with seed 1.','{"programmes:1": "5d9912f6f157faf2de1e49026ce15a83", "groups:1": "5487dfd98732397dd26bfec96fdf9ebe", "groups:2": "3667b87961e15e97a3ae4fc832ce0982", "groups:3": "9e2f517c1a68983c530ef58790d23faa", "groups:4": "cbb7b986e3e73897a0d4a58b6489ade8", "groups:5": "364944be625a31f90f759539a825aeda", "groups:6": "91c45b00d73b0d9f9e087c4f0f2f520a", "groups:7": "5e2c7c946bd97e64ff0e659e338b66a7", "groups:8": "5e616b0f28cbb13a9b85cde0607b78a7", "groups:9": "11a489cbdb5d8cbb676cb0076fcb3ffd", "groups:10": "58f2a2cd10331fcbd815e990a37ac464", "groups:11": "569fc0c09b99979a55327c7974a104d6", "groups:12": "faa830ed9afac48bf63ab963197da00e", "groups:13": "7af2c5ab1859fbdf25eefca4c025f8a2", "groups:14": "44de28915d661171b8d0106560bb78ef", "groups:15": "45543091139ea73cb7a6ad9dd5937d88", "groups:16": "363a770e8e12d801708f39e658a3a40d", "groups:17": "a498eed7ed81ed8c6d11622024d97e64", "groups:18": "1b85571af0d3fc86f1d71709ab1bd3af", "groups:19": "86ac3c8587fb31f90ac50a045d9990f9", "groups:20": "0ced118fce6176365ac685e6d66c09a2", "groups:21": "2d288716c6f3d7794fe3e95782a323f6", "groups:22": "c33e08ade401274fc40123bc567e9d94"}','bae19f6c8cf9f70f5e1917c9d920845366b57c3cd96d1b1fd398eab6fb9b7fdc');
INSERT INTO "audit" VALUES(3,1750000000000,'staff','load',1,NULL,'Loaded A-552-199, A-552-210, A-552-219, A-552-229, A-552-241, A-552-250, A-1008-211, A-1008-221, A-1008-228, A-1008-240, A-2016-175, A-2016-186, A-2016-199, A-2016-210, A-2016-229, A-5040-150, A-5040-160, A-5040-175, A-5040-185, A-5040-200, A-5040-210 at 2024-10-08T15:06:40+00:00.','{"stays:1": "93c8cc7241f3e19d23d5b493fb85f883", "stays:2": "ae908bc50eb30cfffeb08786523f0022", "stays:3": "f6cc109c6f26fc50900c2bd0e779bcf7", "stays:4": "2833cec2d2dfa3e9a7f0d3fc21db9abc", "stays:5": "d1fe648c261df383866aa424af770afa", "stays:6": "86d533968a8dd347d54802005edbc4ba", "stays:7": "a491cb3aacab83c9b01d629dac0c1ef0", "stays:8": "e9b018b457fe203a103d0cdf08593964", "stays:9": "928a727b92ed2e4a41a626701ae74102", "stays:10": "13a5cdd529705f5d275f81d7b00c45ce", "stays:11": "26d89880af900caadbe911d9e816a1d9", "stays:12": "043bf93b216e679414667902033b3e66", "stays:13": "825c7536123c2a9f6dffa1c32bb6e6d4", "stays:14": "3c291626675cdc1a413adbcd5ff12da1", "stays:15": "4f4819968973e5260f2b125736824186", "stays:16": "acca0ae12ab535b3cfba5aabb98e7495", "stays:17": "2d2746f181bb3279b4c6e3229d634669", "stays:18": "cdcc631954adef4eeb20836c9c6a257b", "stays:19": "36d9960df41328a4989afd6dc5b3b4fc", "stays:20": "0c3f07cae89315865cd2a576219386f2", "stays:21": "146b0e370906d4227915d79e2ba1f1f2", "groups:1": "ec788cf3687c04101f900f01ec11becb", "groups:2": "8ebec1baa6cfd126e35343c0dad208f7", "groups:3": "d7dfbe89837399452f83263de17a7eb3", "groups:4": "8af69a0dae7d74604924d25749e68b34", "groups:5": "57b0543e2828e3e0c0e96a4bc4fc8312", "groups:6": "65b9aa623236f255ef0da2dddaf67ffd", "groups:7": "808f4825d5227044df8bfae6796b3109", "groups:8": "b02d6eb1dd20c3ae5913454edda5d008", "groups:9": "136e42071193cfb48fcf17c94d9e2507", "groups:10": "199b1b85484e55cfcbe92be5705d7b77", "groups:11": "1ad0627dd4b74ae3a4c2e3c2afabbb4b", "groups:12": "deb1d5ff525182656b306fb403507ce5", "groups:13": "63f87f30d65f82d80774e1077508145b", "groups:14": "011c8cd5c86054277aa8e5718b485163", "groups:15": "b0961dcfb381ddc7ba944022c1247d1e", "groups:16": "16c60bbbf15ae329c31e35275c329afe", "groups:17": "f3979ce99ad911eafcf4c7a8a130e60e", "groups:18": "08f52234a0e1d38b42d3618b658543aa", "groups:19": "2a95069d0f411e31ed18137a3631489d", "groups:20": "383bd6509a5996e35f67b4c793739874", "groups:21": "7f6afae634eb32aca736595b4f1616d4"}','22baf18486d085f18ae5e41a972d3d31d69109355626fdda31725d2280533501');
INSERT INTO "audit" VALUES(4,1750000000000,'staff','withdraw',1,NULL,'Withdrew A-552-199, A-552-210, A-552-219, A-552-229, A-552-241, A-552-250 at 2024-10-31T15:06:40+00:00.','{"stays:1": "28700317e1f59edca36e5e5be54cc82c", "stays:2": "9a7ef0b8dc7fe48a46d806c33ff7cc17", "stays:3": "4fc9264b10f5150270799f337e044cd7", "stays:4": "891c49578ea25758f7f0ef3d76f11215", "stays:5": "2058d832529a63b454480112eaddfd0f", "stays:6": "6655b47062852645b28074c8c46b67b7", "groups:1": "b8a929e2631a9f80487904328ef0fef8", "groups:2": "53b39f5f5f51e391d102338a79ba322d", "groups:3": "f68026ab76f3bb2dc072f1bf49fa46bf", "groups:4": "590e5210cf40efe4283f54a5c0cfa46d", "groups:5": "334630ab69c3af44980d72b468d0ca6a", "groups:6": "e7fb18a28b075c72a704f4c5263e26b1"}','a07c4af9612adf4a75f0c8c6cbe5a3e5c60fb1ffcf3974dcb3e970094ba0856f');
INSERT INTO "audit" VALUES(5,1750000000000,'staff','withdraw',1,NULL,'Withdrew A-1008-211, A-1008-221, A-1008-228, A-1008-240 at 2024-11-19T15:06:40+00:00.','{"groups:8": "f7cc3340d128939d19aab05a5ec61877", "groups:9": "caefa5c9fc60af21db97eda406f99ed4", "groups:10": "4880ff79c30ff806c81a13bb90427b6f", "groups:7": "8f5d1ee43540d508da82734b9a318bb3", "stays:8": "12bd7bfa7487d3862906b2af5a4c09da", "stays:9": "20e13bd336a0c977901be223d5527bda", "stays:10": "823dc825001541ac78b7bdae3c5cddec", "stays:7": "ed636e377361fe48901cb242f966d2b5"}','c4f747e2c44fd560f5457d9bb2ed1e259e6760d8b5113d44508bad2afb52949e');
INSERT INTO "audit" VALUES(6,1750000000000,'staff','withdraw',1,NULL,'Withdrew A-2016-175, A-2016-186, A-2016-199, A-2016-210, A-2016-229 at 2024-12-31T15:06:40+00:00.','{"groups:11": "b5f6839bb58a6a9a23c5f623ee4354c6", "groups:12": "d6e5bc261c2ddeb37f61c8f04f1ece3c", "groups:13": "1e010b5da723b0bdf492132d3b5dd9bd", "groups:14": "7ad8ac4bd4234bb5ee0325593c82ce3c", "groups:15": "959f467ea31750dc631f5200c67f70c9", "stays:11": "19302c1ae2b5f1d2d6f57ca3a8b69b51", "stays:12": "711ba7c00a0fe3b02dc47bfecea42c7b", "stays:13": "178e99e9ed662f4b56242d47f1caf55d", "stays:14": "dd2b3fecd213e6c8b024b62de17a76fd", "stays:15": "7adc6b1466c1a3ae336792376447542a"}','8cf4cf10c8a9d4d0a9d0af7b335ecc3ba65a37837e93000d34e4fe4ba1680cb7');
INSERT INTO "audit" VALUES(7,1750000000000,'staff','withdraw',1,NULL,'Withdrew A-5040-150, A-5040-160, A-5040-175, A-5040-185, A-5040-200, A-5040-210 at 2025-05-06T15:06:40+00:00.','{"stays:16": "fc2a7d5e0e480d079f5b1ae28dc79146", "stays:17": "ee96c367d6059761ea54cf5e8971beb4", "stays:18": "eab6a8db15301ae112f5452a824edcc9", "stays:19": "895b21df33611439624d8661b09ba034", "stays:20": "ffc1df38b65ef63ce6fa2266ee7bfc8c", "stays:21": "9df00b8406a6c83884bd0ef665affef5", "groups:16": "ec96f967ab7fd48994d90d38753bca6e", "groups:17": "665e4d10a1f9ffab20ea5063bbb9d038", "groups:18": "e2d35fd1de7255252c4576558b0ff99d", "groups:19": "8e1546f6c0aaf232b112f21f015e750a", "groups:20": "acd1518854845ae52b85e4545283bee4", "groups:21": "01f37bdc36c246a88094711d4d248fee"}','8ff0ab6c46d34744008c256828954136d9a550d72eb470a41742b81cab435be2');
INSERT INTO "audit" VALUES(8,1750000000000,'staff','start',2,NULL,'Started with polled at 100 °C. Specimens were allotted with seed 1.','{"programmes:2": "7b65becfec85e0b3b907a5a793f744fe", "groups:23": "3f9bcd66e48e33daec2daecd0cfdd6a8"}','9f48aadabd4dbbf0e358c76b3f5193c2ca9a87898a2565a8e3f6aa86d25e83ae');
INSERT INTO "audit" VALUES(9,1750000000000,'staff','calibration',NULL,'polled','Calibrated polled from 2025-06-15T15:06:40+00:00, certificate K-1: +0.5 K at 100 °C.','{"calibrations:1": "0f41755ff05b47c52f179c5675d7a5c4"}','48a0277d2cd5599119f2e4e4344cc6fe0dbb13e0c0c69a10937317c0120703b3');
INSERT INTO "audit" VALUES(10,1750000000000,'staff','load',2,NULL,'Loaded A-24-100 at 2025-06-15T15:06:40+00:00.','{"stays:22": "28387f59fc9a6b364dab66b8bac8cfa3", "groups:23": "ba27dddc638307f382134a7559b43e78"}','354795ca7c2421f4c0ee295039b50e2979cd834ed7e35789508f69ab5ad8c178');
INSERT INTO "audit" VALUES(11,1750086400000,'staff','withdraw',2,NULL,'Withdrew A-24-100 at 2025-06-16T15:06:40+00:00.','{"groups:23": "65afee5124d849d41365853f2e79b2aa", "stays:22": "ab717a7a891da4b4852013b0adc9ec92"}','389ef1bbfd776b125edd67fb7b10801212962c1ffc71948b530c9bf834859593');
INSERT INTO "audit" VALUES(12,1750129600000,'ovenroom','seal',NULL,NULL,'Sealed the readings of 2025-06-15, 2025-06-16.','{"readings:20254:1": "b54106a1900b41a88f490f9754fe580f", "readings:20255:1": "58787cf25b09402cdbb5479b52736567", "excursions:1": "3e78bb58bcd15788f2f442ec5517948e", "sensors:1": "d3e9673c136742fb2698699110afa0c5", "reasons:1": "fdb2c975049f234968d955cdac49630f", "sealed-until": "20256", "open:20254": null, "open:20255": null}','96679e83e9deddbd1b772596f3625fffd690a5d2796c5ccdc60acd253ca788e3');
INSERT INTO "audit" VALUES(13,1797879402423,'staff','results',1,NULL,'Added values from "annex-g.csv": 10 to A-552-199, 10 to A-552-210, 10 to A-552-219, 10 to A-552-229, 10 to A-552-241, 10 to A-552-250, 4 to A-1008-211, 5 to A-1008-221, 5 to A-1008-228, 5 to A-1008-240, 10 to A-2016-175, 10 to A-2016-186, 10 to A-2016-199, 10 to A-2016-210, 10 to A-2016-229, 10 to A-5040-150, 10 to A-5040-160, 10 to A-5040-175, 10 to A-5040-185, 5 to A-5040-200, 5 to A-5040-210.','{"results:1": "1a81ef456212dd633aa1633f8f8ced66", "results:2": "ab33944a13fc8d2a9c994df9e995fa51", "results:3": "59dcdeb107bb2759b77ceb5cc3dc230d", "results:4": "82653fcce728fde5175431301af7a972", "results:5": "6f92cb34adb0e6eb1b595da6b1dc3419", "results:6": "006b5ad59da90e5470084e52c9564b55", "results:7": "c314e3d3ac6bae7865f87924d96f5597", "results:8": "7286855318ef8ad1670414d50a14fc81", "results:9": "4850ceee799ef74e773e3db6143c3b92", "results:10": "eea24326338de427ae37f0a0fc2de51f", "results:11": "537592601f0e434235d8835670f3b5ce", "results:12": "03edea6491beb8d71351915b266e803d", "results:13": "a3431a1b7e13b5ed71f6e6649a37ba50", "results:14": "ca8cf2210ee8b88b2912cd86e98b5f52", "results:15": "0c05b15c0fffbb236f4b1cedb95d46d5", "results:16": "b196f09eee88d205af24ba35ac1e7305", "results:17": "d467f11be7660f7dc854f120d1281eb2", "results:18": "4d093f039ec6c375fcf2b02a0e821a70", "results:19": "17fcc7bb22372f4a0c37c616b364cc1e", "results:20": "e9579a9052f9eade768337be44184607", "results:21": "6a72d550aaf476c5c0d67284f079817e", "results:22": "d6230c1aa090aae9fecf3862397e2bce", "results:23": "e5c71e81c8140bbd77b970c1b8e2a103", "results:24": "15f40ec8069b0ba7c45bbf6f6221ed68", "results:25": "09b9c318b678969162cf21a7f72ff6eb", "results:26": "cae66338b73ee0f6978db158ff53019a", "results:27": "36191442ee6c88f49533830a661bc4ea", "results:28": "4088eb3132a0bc7e57b142152bd7b363", "results:29": "4a6657b0224b5de808fbc3558fc84221", "results:30": "6f12654c7b6d9d5911c16e95df27ea21", "results:31": "cdc7a2b0614b542b6d657a2934425a46", "results:32": "0abfa304d1649bf02dcd67c6ed2c0139", "results:33": "0cae42e67724a7a98464f13c658f4cd4", "results:34": "8378ed1bb02e6c99be23d137dd291e0b", "results:35": "929763d65bdb9d88fefd78ac3fe7dcc3", "results:36": "f243f93df3edb08d94b87f47e61f4f9b", "results:37": "c7b5aa8f647e8883726d6d0d607d39c4", "results:38": "e2c5df41cfb93bd56dc9837105811248", "results:39": "49287fc3cc316a62ed0e6bd8dcbc3a09", "results:40": "ef72d60211c26bf6175361d97ac33db3", "results:41": "9717e09845aad1472c2633fe640de2cc", "results:42": "6cb2208ac0289fd59099a15d6e4f1f3c", "results:43": "5604d63261a6b2aea26b26a02dbe6a85", "results:44": "08a590369dae3b2ad70da153f9fff4f3", "results:45": "bce00033c0f77e509c03863ede867c54", "results:46": "76e806f7464d431651dcbe10edd8e52b", "results:47": "9f98345a72434c634561303abddf97f6", "results:48": "c7e0ecd5b9f7545f07d35846b3aa5b68", "results:49": "241f37fc1c3005cfa56250e1407196f9", "results:50": "d1c0c4863fd22dc425bb22e160b9eecd", "results:51": "3880fb3a33d9176012802b08f8dfa127", "results:52": "8b052dc9ea16d7e9b479421b7fc15e35", "results:53": "40c63d98a25fa05dde3ee459eafdbc33", "results:54": "892e1363a308a678ec159c4950ecb821", "results:55": "86c3eced1cbd2423ccbc25c0e4636f0b", "results:56": "f2a477469189f9f1035f29df1dfe3f0e", "results:57": "d8b2dbbf1dce4f7c9c12499ab6b900de", "results:58": "24c6920833feff28e7a0191897869f43", "results:59": "bb51c55af2417e2c605a17bf4e13579b", "results:60": "1899815f0c05551603072e45ae56f98a", "results:61": "aa3c9af23c506368bfd1cda58c4af1ca", "results:62": "535932b574410372edf034eb9455fc70", "results:63": "d6cbf025b068ed74ce341e9a7a3aeea5", "results:64": "95dc473c2ec93d19e73a3b2dc25c9f0f", "results:65": "94c0e4082a9ace4bb95b55afa39d80c1", "results:66": "43fd75f11825deeb36f365c40a101b89", "results:67": "ea37df84d460ae7af8a2a6b3759b7596", "results:68": "f784b84b9a7fb145a5ecbdaf403422ce", "results:69": "0ca53301225041c26c69f632497ab82c", "results:70": "d3ec3b4cb872c272af7cf2d636f90e7e", "results:71": "fb3ce5aba304c8b9231423494e676f69", "results:72": "e69f416602592bc3c976de73864d7622", "results:73": "3bc0c069285fe4447bad4f9694d0d4c3", "results:74": "43d8d161c3effbe21d003b8f02302c2e", "results:75": "14a331385aa1bbdb4eae08164826ed56", "results:76": "eadd47aa899efbbac0785629f9b6a1aa", "results:77": "1d5e94687928643ce19f0362e56e4ff5", "results:78": "8b9c4ee8ac9d9d5d23fd03ce954b2271", "results:79": "96ba63534ac7c424a3fd210b4ba18016", "results:80": "753ee9cddf1213c0456ac10e63198443", "results:81": "9707999422796f11d104b196e026cbc2", "results:82": "b4de9217404c447a494209de1195cae7", "results:83": "466bf5626c58f62684883da3bf3cfabe", "results:84": "843488bcbd8a6522cd19211a98b6fa65", "results:85": "d6fde23f933a18284b000d79f2330d3b", "results:86": "1f91056378fc0d66b9e99c0f0e57de73", "results:87": "501fd98bd5d2d4039ff87bdb1e72bbdc", "results:88": "2d9f60a7e1c16822c41f19248063a735", "results:89": "22ff92911f719775f05352e91a6c01ce", "results:90": "742e6661771cdd50ef54774247cc9b59", "results:91": "f44473eac7493e3b691cf311c4461d6f", "results:92": "bb482b996c9ab236eb9a9e009e754920", "results:93": "a1e33c80f6b82806e1f92ac57d152897", "results:94": "1406f0c343ec63db7c4ba752d82e85f9", "results:95": "0fc28e06c74594069ab3edc4b26f7f96", "results:96": "0ab7e280769def8bf41a1e4675a4126d", "results:97": "91852c052add278f1f0bc44510d31c98", "results:98": "9614a83cc9fa06c902a3dbb20cd62596", "results:99": "8acf2f1bf67da1c4a40390a904b710c9", "results:100": "bfe4e38e5cceb6a35b878e2d5c4397b4", "results:101": "34b2eb84046ab202908adeee0d3f77fb", "results:102": "af9296964bb0f0166048e0b3fcbae497", "results:103": "d2c32e0460665a6dec25b3619a55370c", "results:104": "6a5963ec235106e006eb3050e4f4d8d6", "results:105": "5776c5cd5271e1311499382881f7bc25", "results:106": "15280422f4159f76b467403246cab6b2", "results:107": "48b0ef6b45215d37ee2061648ea21603", "results:108": "a0fba756c3841b599dfe71958d2c3074", "results:109": "e3f0946a5c28b1787a4570c46675b664", "results:110": "9bb998cd9d4ffa0e4123918c22d3a510", "results:111": "5a6bd040de0166f24cfd78990a424a1e", "results:112": "6de46e9bc84e7f473118ab6339b74c6c", "results:113": "65a4f0786afc301ee60f55a89d60af80", "results:114": "b302d717aa462be2d08ca7345d32cb87", "results:115": "45d72e9a52c59b94771237ad8bcdd011", "results:116": "4e04d0923a96194f3ea598391cceb16d", "results:117": "de5a94058dd37b2244e5c2ab36209c30", "results:118": "e123d615b54a50a4defd8a09ca3d7b77", "results:119": "ce1a035a83fd203b8014ccc4cf17faf8", "results:120": "cca052b19e85e3badcc49dfcc8c9b7f9", "results:121": "e1fd40e09221887ebaa87808b9d3dd8b", "results:122": "55d0b25a128357e9be80dcdccf57b73d", "results:123": "3c82d5cb2e408cad399107e768b8d7a0", "results:124": "32496495a0633230791e549e6940ebdb", "results:125": "6314a5e5211f2dc90c16e0420aa4bffb", "results:126": "08418d28e64c4d4681f4f00f085a619e", "results:127": "15fca205b6b05d7ca3157c662438ff5c", "results:128": "132d58d4d704ebe1e3df924c420beade", "results:129": "63a820366c710ff682b95c693bab12e5", "results:130": "7f393048c16100dd8d290f69de04dfa8", "results:131": "d76fcba51805ac1a53ef1e68adba4790", "results:132": "9806329a6635fc0e8d39303acf6c1641", "results:133": "8950fc89b963439e085d85d8f946ba00", "results:134": "c61f754bbc4d95becd59c53947256a72", "results:135": "a56207d9da5b35eda8abc7b5319a370a", "results:136": "bc7bffe35e976a10a7a87ec7505d4554", "results:137": "12085b2daa7b9f0fb68d8799814071a6", "results:138": "d05e9173622e861533ddc5fe710f2436", "results:139": "b0077c654deef817376d037cab3c19b6", "results:140": "e8841e3b300a054da4f5a2a92c64a788", "results:141": "3ea6c253a97e43392c92dc8e9df10f4f", "results:142": "62f6b3c35bb38897052f29089f7b85bd", "results:143": "a08067e9a8775653fd548e995cfa812a", "results:144": "ce2d483ad3f6fd6820b56948665320a7", "results:145": "137f9c3a3422c168d677804c5ae3e393", "results:146": "08d309b2e730601c01608224f40a8b62", "results:147": "94dbe5a2ced20a594e7d8d58f0288e77", "results:148": "32efda1efef9a01b7d18156988e324d6", "results:149": "e42025b1798a61c8a88cf1a941622249", "results:150": "0762a4712b80048d8c3c40aa828df129", "results:151": "c9a72c78f89692508b19f893ea3cc23c", "results:152": "4d1d53c61351bf0dea9e64e86e3f7724", "results:153": "ea5e3a2f4f9ed341e22849c14e068175", "results:154": "0e6468ca535daa3f60c6a3fa6c7d216b", "results:155": "99fee79f0179b9dcc3ad979d36070e7f", "results:156": "ec40a2a900a4843c420a22125c48c19c", "results:157": "5dedf4e2ec5a82029b14b01bbdc6abae", "results:158": "bf2a851733114ad7c9f5645b36183626", "results:159": "86dc591fd80366604e19924162697623", "results:160": "24d49a6010a326e902f77535eba1a07d", "results:161": "589d38f37c192d889472c5182f4e7f38", "results:162": "19175c2de81f4dbc946cd410d5b865d9", "results:163": "4d6faf009e14bd506f4e66edf7dc8778", "results:164": "a47a92eeb0552d4f8767f40db054a087", "results:165": "6b65e1727d28cbec21325283bde26959", "results:166": "29f09c6d22723de32becb0644d838d74", "results:167": "36b9ad8a6087e3d9f114c17459e964af", "results:168": "83d88a2263dc39137fa7bf45af4540dd", "results:169": "3d9b2e49e7a5d5f209c7482cfe06dc0c", "results:170": "d1e4bc2f244b069a55b290a2c2bb28cd", "results:171": "e368c24f567f22e8951fee0ff1576925", "results:172": "9b9107b582e73eb529eddc6c5b66e633", "results:173": "b04964ac6b3667e293e0571866b1d042", "results:174": "7510615ab846f3468d194f4263a904d9", "results:175": "15e422161401d2072b320f467dddd318", "results:176": "1db6c18e82aa756ec68fb2be9a90b9e5", "results:177": "5a42d550551fffbfc7c55678446eb86d", "results:178": "856e1a19c625f04730b8ea67c60cb320", "results:179": "9e53da4a6594bbb3b55740e5398a756f", "groups:1": "3c80a9f3254fdcddb230f7423c362d71", "groups:2": "68d8961a6211b33685dea0ed77b3c045", "groups:3": "5696ddf48fcdf19b1a39e8763fb86234", "groups:4": "10941551885d0ecff95f9a5b88f3227f", "groups:5": "8efe7479f3dc0afae56ccf270de55a94", "groups:6": "1eec11048f5ff2e735e5f38a701932e7", "groups:7": "40585cc204ac174857c1654ac8b7e432", "groups:8": "bd8f83a48e5d8d0f1fc7fa6ebbf362da", "groups:9": "13e8a040aafe947c192fcac522f8f281", "groups:10": "b30dba7b18b0de055d9333536069ae40", "groups:11": "dc6a369557ec48a1313417673701e579", "groups:12": "335b0f699962e9c39b95430ca39f87d3", "groups:13": "79ea589c9e41e7704804e5bb6b262868", "groups:14": "7181f6b9c2386d834aad65fa17f0a89b", "groups:15": "fe7f7b6d82c4f159541cc955ab2afed1", "groups:16": "676cc33fbec378fd407ca239e64fbd83", "groups:17": "94cc8eea931d711db705320a905b435c", "groups:18": "cdb282aa7a1cea1509938eb569cb3df8", "groups:19": "3ed62f80445db81fcc971ec473fc6d03", "groups:20": "99d2d633bcfc05fa8d726592c7184de5", "groups:21": "8df9c34c42eb358499b56afbd8b8df04"}','35ea388b7602d106e43a3ae7867798ea11d95e3bcf81730fde096ae33d183716');
INSERT INTO "audit" VALUES(14,1797879402512,'staff','import',NULL,'polled','Import 1: 2 readings of polled from "log.csv", 2025-06-01T10:00:00+00:00 to 2025-06-01T10:05:00+00:00.','{"imports:1": "8259ff2a5f2269a730b0786d00dcccb2", "sensors:2": "bc62173e020e611a85a39fc113138ab3"}','d07a1f93acef2ce6b9aaeff41a31b6c8017f600d2d5977bb4820d2850f0c8d3d');
INSERT INTO "audit" VALUES(15,1797879402529,'ovenroom','seal',NULL,NULL,'Sealed the readings of import 1.','{"import:1": "sealed", "readings:20240:2": "9980dbce01cf36a14749ab5ad20172c6"}','81ff268d0c9d83d929a5ba64d15d16052cd99c81e93333cf8bd46b45624c4369');
INSERT INTO "audit" VALUES(16,1797879402547,'staff','service',NULL,'bank/150','bank/150 is out of service.','{"rests:1": "a3ef8eefbcc82305913595722363b203"}','d2d560577147a61ca8c2a9cc9e3457a4bcccf0d37955fa990e3e5b879f9f8afc');
INSERT INTO "audit" VALUES(17,1797879402574,'staff','account',NULL,NULL,'Added monitor (token).','{"accounts:1": "82cf30cd7608f0f5dcd3cd8f8d63f1af"}','255eda249579e16bbd0c68c376e710c9bc3c8a4f14f9c9b6d6f41fafd0b4903e');
CREATE TABLE calibrations (
	id INTEGER NOT NULL, 
	sensor TEXT NOT NULL, 
	chamber TEXT NOT NULL, 
	certificate TEXT NOT NULL, 
	start BIGINT NOT NULL, 
	expires BIGINT, 
	points JSON NOT NULL, 
	void BOOLEAN NOT NULL, 
	CONSTRAINT pk_calibrations PRIMARY KEY (id)
);
INSERT INTO "calibrations" VALUES(1,'polled','polled','K-1',1750000000000,NULL,'[[100, 100.5]]',0);
CREATE TABLE deliveries (
	alert_id INTEGER NOT NULL, 
	channel TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	CONSTRAINT pk_deliveries PRIMARY KEY (alert_id, channel), 
	CONSTRAINT fk_deliveries_alert_id FOREIGN KEY(alert_id) REFERENCES alerts (id)
);
CREATE TABLE errands (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	at BIGINT NOT NULL, 
	request JSON NOT NULL, 
	taken BOOLEAN NOT NULL, 
	answer TEXT
);
CREATE TABLE excursions (
	id INTEGER NOT NULL, 
	chamber TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	start BIGINT NOT NULL, 
	"end" BIGINT, 
	peak DOUBLE, 
	target DOUBLE NOT NULL, 
	tolerance DOUBLE NOT NULL, 
	reason TEXT, 
	CONSTRAINT pk_excursions PRIMARY KEY (id)
);
INSERT INTO "excursions" VALUES(1,'polled','above',1750036000000,1750043200000,110.0,100.0,2.0,NULL);
CREATE TABLE groups (
	id INTEGER NOT NULL, 
	programme_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	material TEXT NOT NULL, 
	specimens INTEGER NOT NULL, 
	numbers JSON NOT NULL, 
	hours DOUBLE, 
	celsius DOUBLE, 
	chamber TEXT, 
	state TEXT NOT NULL, 
	told_due BIGINT, 
	kept_until BIGINT, 
	CONSTRAINT pk_groups PRIMARY KEY (id), 
	CONSTRAINT uq_groups_programme_id UNIQUE (programme_id, label), 
	CONSTRAINT fk_groups_programme_id FOREIGN KEY(programme_id) REFERENCES programmes (id)
);
INSERT INTO "groups" VALUES(1,1,'A-552-199','ageing','Annex G',5,'[22, 35, 56, 77, 95]',552.0,199.0,'bank/199','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(2,1,'A-552-210','ageing','Annex G',5,'[34, 54, 85, 86, 109]',552.0,210.0,'bank/210','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(3,1,'A-552-219','ageing','Annex G',5,'[7, 10, 67, 70, 83]',552.0,219.0,'bank/219','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(4,1,'A-552-229','ageing','Annex G',5,'[11, 42, 84, 91, 108]',552.0,229.0,'bank/229','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(5,1,'A-552-241','ageing','Annex G',5,'[4, 57, 79, 87, 93]',552.0,241.0,'bank/241','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(6,1,'A-552-250','ageing','Annex G',5,'[13, 36, 69, 82, 101]',552.0,250.0,'bank/250','tested',1730387200000,NULL);
INSERT INTO "groups" VALUES(7,1,'A-1008-211','ageing','Annex G',5,'[9, 38, 40, 94, 100]',1008.0,211.0,'bank/211','tested',1732028800000,NULL);
INSERT INTO "groups" VALUES(8,1,'A-1008-221','ageing','Annex G',5,'[23, 52, 65, 74, 90]',1008.0,221.0,'bank/221','tested',1732028800000,NULL);
INSERT INTO "groups" VALUES(9,1,'A-1008-228','ageing','Annex G',5,'[14, 19, 29, 32, 45]',1008.0,228.0,'bank/228','tested',1732028800000,NULL);
INSERT INTO "groups" VALUES(10,1,'A-1008-240','ageing','Annex G',5,'[16, 28, 49, 58, 89]',1008.0,240.0,'bank/240','tested',1732028800000,NULL);
INSERT INTO "groups" VALUES(11,1,'A-2016-175','ageing','Annex G',5,'[33, 59, 96, 99, 107]',2016.0,175.0,'bank/175','tested',1735657600000,NULL);
INSERT INTO "groups" VALUES(12,1,'A-2016-186','ageing','Annex G',5,'[5, 61, 66, 106, 110]',2016.0,186.0,'bank/186','tested',1735657600000,NULL);
INSERT INTO "groups" VALUES(13,1,'A-2016-199','ageing','Annex G',5,'[18, 21, 25, 102, 105]',2016.0,199.0,'bank/199','tested',1735657600000,NULL);
INSERT INTO "groups" VALUES(14,1,'A-2016-210','ageing','Annex G',5,'[48, 71, 80, 88, 92]',2016.0,210.0,'bank/210','tested',1735657600000,NULL);
INSERT INTO "groups" VALUES(15,1,'A-2016-229','ageing','Annex G',5,'[8, 17, 47, 60, 104]',2016.0,229.0,'bank/229','tested',1735657600000,NULL);
INSERT INTO "groups" VALUES(16,1,'A-5040-150','ageing','Annex G',5,'[1, 20, 26, 39, 44]',5040.0,150.0,'bank/150','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(17,1,'A-5040-160','ageing','Annex G',5,'[6, 15, 30, 62, 73]',5040.0,160.0,'bank/160','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(18,1,'A-5040-175','ageing','Annex G',5,'[2, 24, 31, 41, 64]',5040.0,175.0,'bank/175','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(19,1,'A-5040-185','ageing','Annex G',5,'[3, 37, 46, 68, 81]',5040.0,185.0,'bank/185','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(20,1,'A-5040-200','ageing','Annex G',5,'[27, 50, 55, 75, 78]',5040.0,200.0,'bank/200','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(21,1,'A-5040-210','ageing','Annex G',5,'[43, 63, 72, 76, 97]',5040.0,210.0,'bank/210','tested',1746544000000,NULL);
INSERT INTO "groups" VALUES(22,1,'A-spare-1','spare','Annex G',5,'[12, 51, 53, 98, 103]',NULL,NULL,NULL,'planned',NULL,NULL);
INSERT INTO "groups" VALUES(23,2,'A-24-100','ageing','PA66',5,'[1, 2, 3, 4, 5]',24.0,100.0,'polled','withdrawn',1750086400000,NULL);
CREATE TABLE imports (
	id INTEGER NOT NULL, 
	at BIGINT NOT NULL, 
	file TEXT NOT NULL, 
	state TEXT NOT NULL, 
	sealed BOOLEAN NOT NULL, 
	CONSTRAINT pk_imports PRIMARY KEY (id)
);
INSERT INTO "imports" VALUES(1,1797879402500,'log.csv','done',1);
CREATE TABLE latest (
	chamber TEXT NOT NULL, 
	at BIGINT NOT NULL, 
	state TEXT NOT NULL, 
	celsius DOUBLE, 
	reason TEXT, 
	setpoint DOUBLE, 
	output DOUBLE, 
	spread DOUBLE, 
	skipped INTEGER NOT NULL, 
	CONSTRAINT pk_latest PRIMARY KEY (chamber)
)
 WITHOUT ROWID

;
INSERT INTO "latest" VALUES('polled',1750126000000,'no-answer',NULL,'no answer',NULL,NULL,NULL,0);
CREATE TABLE logins (
	digest TEXT NOT NULL, 
	account_id INTEGER NOT NULL, 
	expires BIGINT NOT NULL, 
	CONSTRAINT pk_logins PRIMARY KEY (digest), 
	CONSTRAINT fk_logins_account_id FOREIGN KEY(account_id) REFERENCES accounts (id)
);
CREATE TABLE notes (
	"key" TEXT NOT NULL, 
	value JSON NOT NULL, 
	CONSTRAINT pk_notes PRIMARY KEY ("key")
);
INSERT INTO "notes" VALUES('running','false');
INSERT INTO "notes" VALUES('alive',1750129600);
INSERT INTO "notes" VALUES('settings','{"site, name": "Oven room", "site, timezone": "UTC", "site, reports": "reports", "site, heartbeat_url": null, "site, poll_seconds": 3600.0, "site, excursion_delay_seconds": 300.0, "site, withdrawal_window_percent": 1.0, "web, listen": "127.0.0.1:8216", "alerts, urls": [], "alerts, escalation_urls": [], "alerts, escalate_after_minutes": 30.0, "alerts, remind_hours": [24.0], "alerts, repeat_hours": 4.0, "alerts, results_days": 7.0, "alerts, door_minutes": 30.0, "backups, folder": "backups", "backups, every_hours": 0.0, "backups, keep": 7, "staff, hours": "00:00-24:00", "staff, days": ["mon", "tue", "wed", "thu", "fri"], "buses line, protocol": "modbus-rtu", "buses line, device": "no-such-port", "buses line, stop_bits": 1, "buses line, timeout_seconds": 1.0, "buses line, echo": false, "buses line, name": "line", "ovens polled, name": "polled", "ovens polled, bus": "line", "ovens polled, unit": 1, "ovens polled, profile": "eurotherm-3200", "ovens polled, channel": 1, "ovens polled, celsius": 100.0, "ovens polled, tolerance": 2.0, "ovens polled, setpoint_tolerance": 0.5, "ovens polled, allow_writes": false, "ovens bank, name": "bank", "ovens bank, unit": 1, "ovens bank, channel": 1, "ovens bank, tolerance": 2.0, "ovens bank, setpoint_tolerance": 0.5, "ovens bank, allow_writes": false, "ovens bank, chambers 150, name": "150", "ovens bank, chambers 150, unit": 1, "ovens bank, chambers 150, channel": 1, "ovens bank, chambers 150, celsius": 150.0, "ovens bank, chambers 150, tolerance": 2.0, "ovens bank, chambers 150, setpoint_tolerance": 0.5, "ovens bank, chambers 150, allow_writes": false, "ovens bank, chambers 160, name": "160", "ovens bank, chambers 160, unit": 1, "ovens bank, chambers 160, channel": 1, "ovens bank, chambers 160, celsius": 160.0, "ovens bank, chambers 160, tolerance": 2.0, "ovens bank, chambers 160, setpoint_tolerance": 0.5, "ovens bank, chambers 160, allow_writes": false, "ovens bank, chambers 175, name": "175", "ovens bank, chambers 175, unit": 1, "ovens bank, chambers 175, channel": 1, "ovens bank, chambers 175, celsius": 175.0, "ovens bank, chambers 175, tolerance": 2.0, "ovens bank, chambers 175, setpoint_tolerance": 0.5, "ovens bank, chambers 175, allow_writes": false, "ovens bank, chambers 185, name": "185", "ovens bank, chambers 185, unit": 1, "ovens bank, chambers 185, channel": 1, "ovens bank, chambers 185, celsius": 185.0, "ovens bank, chambers 185, tolerance": 2.0, "ovens bank, chambers 185, setpoint_tolerance": 0.5, "ovens bank, chambers 185, allow_writes": false, "ovens bank, chambers 186, name": "186", "ovens bank, chambers 186, unit": 1, "ovens bank, chambers 186, channel": 1, "ovens bank, chambers 186, celsius": 186.0, "ovens bank, chambers 186, tolerance": 2.0, "ovens bank, chambers 186, setpoint_tolerance": 0.5, "ovens bank, chambers 186, allow_writes": false, "ovens bank, chambers 199, name": "199", "ovens bank, chambers 199, unit": 1, "ovens bank, chambers 199, channel": 1, "ovens bank, chambers 199, celsius": 199.0, "ovens bank, chambers 199, tolerance": 2.0, "ovens bank, chambers 199, setpoint_tolerance": 0.5, "ovens bank, chambers 199, allow_writes": false, "ovens bank, chambers 200, name": "200", "ovens bank, chambers 200, unit": 1, "ovens bank, chambers 200, channel": 1, "ovens bank, chambers 200, celsius": 200.0, "ovens bank, chambers 200, tolerance": 2.0, "ovens bank, chambers 200, setpoint_tolerance": 0.5, "ovens bank, chambers 200, allow_writes": false, "ovens bank, chambers 210, name": "210", "ovens bank, chambers 210, unit": 1, "ovens bank, chambers 210, channel": 1, "ovens bank, chambers 210, celsius": 210.0, "ovens bank, chambers 210, tolerance": 2.0, "ovens bank, chambers 210, setpoint_tolerance": 0.5, "ovens bank, chambers 210, allow_writes": false, "ovens bank, chambers 211, name": "211", "ovens bank, chambers 211, unit": 1, "ovens bank, chambers 211, channel": 1, "ovens bank, chambers 211, celsius": 211.0, "ovens bank, chambers 211, tolerance": 2.0, "ovens bank, chambers 211, setpoint_tolerance": 0.5, "ovens bank, chambers 211, allow_writes": false, "ovens bank, chambers 219, name": "219", "ovens bank, chambers 219, unit": 1, "ovens bank, chambers 219, channel": 1, "ovens bank, chambers 219, celsius": 219.0, "ovens bank, chambers 219, tolerance": 2.0, "ovens bank, chambers 219, setpoint_tolerance": 0.5, "ovens bank, chambers 219, allow_writes": false, "ovens bank, chambers 221, name": "221", "ovens bank, chambers 221, unit": 1, "ovens bank, chambers 221, channel": 1, "ovens bank, chambers 221, celsius": 221.0, "ovens bank, chambers 221, tolerance": 2.0, "ovens bank, chambers 221, setpoint_tolerance": 0.5, "ovens bank, chambers 221, allow_writes": false, "ovens bank, chambers 228, name": "228", "ovens bank, chambers 228, unit": 1, "ovens bank, chambers 228, channel": 1, "ovens bank, chambers 228, celsius": 228.0, "ovens bank, chambers 228, tolerance": 2.0, "ovens bank, chambers 228, setpoint_tolerance": 0.5, "ovens bank, chambers 228, allow_writes": false, "ovens bank, chambers 229, name": "229", "ovens bank, chambers 229, unit": 1, "ovens bank, chambers 229, channel": 1, "ovens bank, chambers 229, celsius": 229.0, "ovens bank, chambers 229, tolerance": 2.0, "ovens bank, chambers 229, setpoint_tolerance": 0.5, "ovens bank, chambers 229, allow_writes": false, "ovens bank, chambers 240, name": "240", "ovens bank, chambers 240, unit": 1, "ovens bank, chambers 240, channel": 1, "ovens bank, chambers 240, celsius": 240.0, "ovens bank, chambers 240, tolerance": 2.0, "ovens bank, chambers 240, setpoint_tolerance": 0.5, "ovens bank, chambers 240, allow_writes": false, "ovens bank, chambers 241, name": "241", "ovens bank, chambers 241, unit": 1, "ovens bank, chambers 241, channel": 1, "ovens bank, chambers 241, celsius": 241.0, "ovens bank, chambers 241, tolerance": 2.0, "ovens bank, chambers 241, setpoint_tolerance": 0.5, "ovens bank, chambers 241, allow_writes": false, "ovens bank, chambers 250, name": "250", "ovens bank, chambers 250, unit": 1, "ovens bank, chambers 250, channel": 1, "ovens bank, chambers 250, celsius": 250.0, "ovens bank, chambers 250, tolerance": 2.0, "ovens bank, chambers 250, setpoint_tolerance": 0.5, "ovens bank, chambers 250, allow_writes": false}');
INSERT INTO "notes" VALUES('head','"255eda249579e16bbd0c68c376e710c9bc3c8a4f14f9c9b6d6f41fafd0b4903e"');
INSERT INTO "notes" VALUES('sealed-meanings','["reasons:1", "sensors:1"]');
INSERT INTO "notes" VALUES('sealed','[20256, {}]');
CREATE TABLE outages (
	id INTEGER NOT NULL, 
	start BIGINT NOT NULL, 
	"end" BIGINT NOT NULL, 
	clock_step BOOLEAN NOT NULL, 
	CONSTRAINT pk_outages PRIMARY KEY (id)
);
CREATE TABLE programmes (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	spec JSON NOT NULL, 
	started BIGINT NOT NULL, 
	state TEXT NOT NULL, 
	CONSTRAINT pk_programmes PRIMARY KEY (id), 
	CONSTRAINT uq_programmes_name UNIQUE (name)
);
INSERT INTO "programmes" VALUES(1,'annex-g','{"name": "annex-g", "method": "fixed-time", "specimens": 5, "index_hours": 20000, "spare_groups": 1, "seed": 1, "temperatures": "equivalent", "procedure": "", "chambers": {}, "property": {"name": "Strength", "unit": "MPa", "end_point": 10080.0, "proof_test": false, "test_method": ""}, "materials": [{"name": "Annex G", "expected_ti": 190.0, "expected_hic": 10, "ate": null, "description": "", "dimensions": "", "conditioning": "", "ate_basis": "", "manufacturer": "", "product": "", "generic_type": "", "composition": "", "processing": "", "end_point_criteria": "", "application": "", "service_experience": "", "limits_of_use": ""}], "schedule": [{"hours": 552.0, "celsius": [199.0, 210.0, 219.0, 229.0, 241.0, 250.0]}, {"hours": 1008.0, "celsius": [211.0, 221.0, 228.0, 240.0]}, {"hours": 2016.0, "celsius": [175.0, 186.0, 199.0, 210.0, 229.0]}, {"hours": 5040.0, "celsius": [150.0, 160.0, 175.0, 185.0, 200.0, 210.0]}], "cycles": []}',1750000000000,'running');
INSERT INTO "programmes" VALUES(2,'short','{"name": "short", "method": "fixed-time", "specimens": 5, "index_hours": 20000, "spare_groups": 0, "seed": 1, "temperatures": "equivalent", "procedure": "", "chambers": {}, "property": {"name": "Strength", "unit": "MPa", "end_point": 50.0, "proof_test": false, "test_method": ""}, "materials": [{"name": "PA66", "expected_ti": 130.0, "expected_hic": 10, "ate": null, "description": "", "dimensions": "", "conditioning": "", "ate_basis": "", "manufacturer": "", "product": "", "generic_type": "", "composition": "", "processing": "", "end_point_criteria": "", "application": "", "service_experience": "", "limits_of_use": ""}], "schedule": [{"hours": 24.0, "celsius": [100.0]}], "cycles": []}',1750000000000,'running');
CREATE TABLE readings (
	at BIGINT NOT NULL, 
	sensor_id INTEGER NOT NULL, 
	millicelsius INTEGER, 
	reason_id INTEGER, 
	CONSTRAINT pk_readings PRIMARY KEY (at, sensor_id), 
	CONSTRAINT fk_readings_reason_id FOREIGN KEY(reason_id) REFERENCES reasons (id)
)
 WITHOUT ROWID

;
INSERT INTO "readings" VALUES(1748772000000,2,99000,NULL);
INSERT INTO "readings" VALUES(1748772300000,2,101000,NULL);
INSERT INTO "readings" VALUES(1750000000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750003600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750007200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750010800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750014400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750018000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750021600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750025200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750028800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750032400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750036000000,1,109500,NULL);
INSERT INTO "readings" VALUES(1750039600000,1,109500,NULL);
INSERT INTO "readings" VALUES(1750043200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750046800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750050400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750054000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750057600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750061200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750064800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750068400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750072000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750075600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750079200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750082800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750086400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750090000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750093600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750097200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750100800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750104400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750108000000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750111600000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750115200000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750118800000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750122400000,1,100500,NULL);
INSERT INTO "readings" VALUES(1750126000000,1,NULL,1);
CREATE TABLE reasons (
	id INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	text TEXT NOT NULL, 
	CONSTRAINT pk_reasons PRIMARY KEY (id), 
	CONSTRAINT uq_reasons_text UNIQUE (text, state)
);
INSERT INTO "reasons" VALUES(1,'no-answer','no answer');
CREATE TABLE rests (
	id INTEGER NOT NULL, 
	chamber TEXT NOT NULL, 
	start BIGINT NOT NULL, 
	"end" BIGINT, 
	CONSTRAINT pk_rests PRIMARY KEY (id)
);
INSERT INTO "rests" VALUES(1,'bank/150',1797879402543,NULL);
CREATE TABLE results (
	id INTEGER NOT NULL, 
	group_id INTEGER NOT NULL, 
	entered DOUBLE NOT NULL, 
	value DOUBLE, 
	cycle INTEGER, 
	specimen TEXT, 
	source TEXT NOT NULL, 
	CONSTRAINT pk_results PRIMARY KEY (id), 
	CONSTRAINT fk_results_group_id FOREIGN KEY(group_id) REFERENCES groups (id)
);
INSERT INTO "results" VALUES(1,1,18810.0,18810.0,NULL,NULL,'"annex-g.csv", row 2');
INSERT INTO "results" VALUES(2,1,18080.0,18080.0,NULL,NULL,'"annex-g.csv", row 3');
INSERT INTO "results" VALUES(3,1,18710.0,18710.0,NULL,NULL,'"annex-g.csv", row 4');
INSERT INTO "results" VALUES(4,1,18090.0,18090.0,NULL,NULL,'"annex-g.csv", row 5');
INSERT INTO "results" VALUES(5,1,18430.0,18430.0,NULL,NULL,'"annex-g.csv", row 6');
INSERT INTO "results" VALUES(6,1,17990.0,17990.0,NULL,NULL,'"annex-g.csv", row 7');
INSERT INTO "results" VALUES(7,1,19200.0,19200.0,NULL,NULL,'"annex-g.csv", row 8');
INSERT INTO "results" VALUES(8,1,17860.0,17860.0,NULL,NULL,'"annex-g.csv", row 9');
INSERT INTO "results" VALUES(9,1,17940.0,17940.0,NULL,NULL,'"annex-g.csv", row 10');
INSERT INTO "results" VALUES(10,1,18700.0,18700.0,NULL,NULL,'"annex-g.csv", row 11');
INSERT INTO "results" VALUES(11,2,18480.0,18480.0,NULL,NULL,'"annex-g.csv", row 12');
INSERT INTO "results" VALUES(12,2,18700.0,18700.0,NULL,NULL,'"annex-g.csv", row 13');
INSERT INTO "results" VALUES(13,2,18370.0,18370.0,NULL,NULL,'"annex-g.csv", row 14');
INSERT INTO "results" VALUES(14,2,18750.0,18750.0,NULL,NULL,'"annex-g.csv", row 15');
INSERT INTO "results" VALUES(15,2,18010.0,18010.0,NULL,NULL,'"annex-g.csv", row 16');
INSERT INTO "results" VALUES(16,2,17260.0,17260.0,NULL,NULL,'"annex-g.csv", row 17');
INSERT INTO "results" VALUES(17,2,18950.0,18950.0,NULL,NULL,'"annex-g.csv", row 18');
INSERT INTO "results" VALUES(18,2,18680.0,18680.0,NULL,NULL,'"annex-g.csv", row 19');
INSERT INTO "results" VALUES(19,2,16450.0,16450.0,NULL,NULL,'"annex-g.csv", row 20');
INSERT INTO "results" VALUES(20,2,18260.0,18260.0,NULL,NULL,'"annex-g.csv", row 21');
INSERT INTO "results" VALUES(21,3,14290.0,14290.0,NULL,NULL,'"annex-g.csv", row 22');
INSERT INTO "results" VALUES(22,3,15130.0,15130.0,NULL,NULL,'"annex-g.csv", row 23');
INSERT INTO "results" VALUES(23,3,15930.0,15930.0,NULL,NULL,'"annex-g.csv", row 24');
INSERT INTO "results" VALUES(24,3,15000.0,15000.0,NULL,NULL,'"annex-g.csv", row 25');
INSERT INTO "results" VALUES(25,3,14520.0,14520.0,NULL,NULL,'"annex-g.csv", row 26');
INSERT INTO "results" VALUES(26,3,14840.0,14840.0,NULL,NULL,'"annex-g.csv", row 27');
INSERT INTO "results" VALUES(27,3,14430.0,14430.0,NULL,NULL,'"annex-g.csv", row 28');
INSERT INTO "results" VALUES(28,3,16540.0,16540.0,NULL,NULL,'"annex-g.csv", row 29');
INSERT INTO "results" VALUES(29,3,15840.0,15840.0,NULL,NULL,'"annex-g.csv", row 30');
INSERT INTO "results" VALUES(30,3,15380.0,15380.0,NULL,NULL,'"annex-g.csv", row 31');
INSERT INTO "results" VALUES(31,4,12010.0,12010.0,NULL,NULL,'"annex-g.csv", row 32');
INSERT INTO "results" VALUES(32,4,13200.0,13200.0,NULL,NULL,'"annex-g.csv", row 33');
INSERT INTO "results" VALUES(33,4,13460.0,13460.0,NULL,NULL,'"annex-g.csv", row 34');
INSERT INTO "results" VALUES(34,4,12550.0,12550.0,NULL,NULL,'"annex-g.csv", row 35');
INSERT INTO "results" VALUES(35,4,12910.0,12910.0,NULL,NULL,'"annex-g.csv", row 36');
INSERT INTO "results" VALUES(36,4,12670.0,12670.0,NULL,NULL,'"annex-g.csv", row 37');
INSERT INTO "results" VALUES(37,4,14040.0,14040.0,NULL,NULL,'"annex-g.csv", row 38');
INSERT INTO "results" VALUES(38,4,14080.0,14080.0,NULL,NULL,'"annex-g.csv", row 39');
INSERT INTO "results" VALUES(39,4,12770.0,12770.0,NULL,NULL,'"annex-g.csv", row 40');
INSERT INTO "results" VALUES(40,4,12060.0,12060.0,NULL,NULL,'"annex-g.csv", row 41');
INSERT INTO "results" VALUES(41,5,10590.0,10590.0,NULL,NULL,'"annex-g.csv", row 42');
INSERT INTO "results" VALUES(42,5,9820.0,9820.0,NULL,NULL,'"annex-g.csv", row 43');
INSERT INTO "results" VALUES(43,5,10230.0,10230.0,NULL,NULL,'"annex-g.csv", row 44');
INSERT INTO "results" VALUES(44,5,9680.0,9680.0,NULL,NULL,'"annex-g.csv", row 45');
INSERT INTO "results" VALUES(45,5,9220.0,9220.0,NULL,NULL,'"annex-g.csv", row 46');
INSERT INTO "results" VALUES(46,5,9720.0,9720.0,NULL,NULL,'"annex-g.csv", row 47');
INSERT INTO "results" VALUES(47,5,10100.0,10100.0,NULL,NULL,'"annex-g.csv", row 48');
INSERT INTO "results" VALUES(48,5,9880.0,9880.0,NULL,NULL,'"annex-g.csv", row 49');
INSERT INTO "results" VALUES(49,5,10340.0,10340.0,NULL,NULL,'"annex-g.csv", row 50');
INSERT INTO "results" VALUES(50,5,10070.0,10070.0,NULL,NULL,'"annex-g.csv", row 51');
INSERT INTO "results" VALUES(51,6,5710.0,5710.0,NULL,NULL,'"annex-g.csv", row 52');
INSERT INTO "results" VALUES(52,6,5180.0,5180.0,NULL,NULL,'"annex-g.csv", row 53');
INSERT INTO "results" VALUES(53,6,5100.0,5100.0,NULL,NULL,'"annex-g.csv", row 54');
INSERT INTO "results" VALUES(54,6,6050.0,6050.0,NULL,NULL,'"annex-g.csv", row 55');
INSERT INTO "results" VALUES(55,6,5650.0,5650.0,NULL,NULL,'"annex-g.csv", row 56');
INSERT INTO "results" VALUES(56,6,5270.0,5270.0,NULL,NULL,'"annex-g.csv", row 57');
INSERT INTO "results" VALUES(57,6,5440.0,5440.0,NULL,NULL,'"annex-g.csv", row 58');
INSERT INTO "results" VALUES(58,6,5180.0,5180.0,NULL,NULL,'"annex-g.csv", row 59');
INSERT INTO "results" VALUES(59,6,4930.0,4930.0,NULL,NULL,'"annex-g.csv", row 60');
INSERT INTO "results" VALUES(60,6,5260.0,5260.0,NULL,NULL,'"annex-g.csv", row 61');
INSERT INTO "results" VALUES(61,7,14570.0,14570.0,NULL,NULL,'"annex-g.csv", row 62');
INSERT INTO "results" VALUES(62,7,14910.0,14910.0,NULL,NULL,'"annex-g.csv", row 63');
INSERT INTO "results" VALUES(63,7,14560.0,14560.0,NULL,NULL,'"annex-g.csv", row 64');
INSERT INTO "results" VALUES(64,7,14560.0,14560.0,NULL,NULL,'"annex-g.csv", row 65');
INSERT INTO "results" VALUES(65,8,11890.0,11890.0,NULL,NULL,'"annex-g.csv", row 66');
INSERT INTO "results" VALUES(66,8,11030.0,11030.0,NULL,NULL,'"annex-g.csv", row 67');
INSERT INTO "results" VALUES(67,8,11970.0,11970.0,NULL,NULL,'"annex-g.csv", row 68');
INSERT INTO "results" VALUES(68,8,10930.0,10930.0,NULL,NULL,'"annex-g.csv", row 69');
INSERT INTO "results" VALUES(69,8,11840.0,11840.0,NULL,NULL,'"annex-g.csv", row 70');
INSERT INTO "results" VALUES(70,9,10730.0,10730.0,NULL,NULL,'"annex-g.csv", row 71');
INSERT INTO "results" VALUES(71,9,11300.0,11300.0,NULL,NULL,'"annex-g.csv", row 72');
INSERT INTO "results" VALUES(72,9,10750.0,10750.0,NULL,NULL,'"annex-g.csv", row 73');
INSERT INTO "results" VALUES(73,9,10500.0,10500.0,NULL,NULL,'"annex-g.csv", row 74');
INSERT INTO "results" VALUES(74,9,10880.0,10880.0,NULL,NULL,'"annex-g.csv", row 75');
INSERT INTO "results" VALUES(75,10,8580.0,8580.0,NULL,NULL,'"annex-g.csv", row 76');
INSERT INTO "results" VALUES(76,10,9020.0,9020.0,NULL,NULL,'"annex-g.csv", row 77');
INSERT INTO "results" VALUES(77,10,8880.0,8880.0,NULL,NULL,'"annex-g.csv", row 78');
INSERT INTO "results" VALUES(78,10,9130.0,9130.0,NULL,NULL,'"annex-g.csv", row 79');
INSERT INTO "results" VALUES(79,10,9060.0,9060.0,NULL,NULL,'"annex-g.csv", row 80');
INSERT INTO "results" VALUES(80,11,15740.0,15740.0,NULL,NULL,'"annex-g.csv", row 81');
INSERT INTO "results" VALUES(81,11,15630.0,15630.0,NULL,NULL,'"annex-g.csv", row 82');
INSERT INTO "results" VALUES(82,11,14470.0,14470.0,NULL,NULL,'"annex-g.csv", row 83');
INSERT INTO "results" VALUES(83,11,16020.0,16020.0,NULL,NULL,'"annex-g.csv", row 84');
INSERT INTO "results" VALUES(84,11,16210.0,16210.0,NULL,NULL,'"annex-g.csv", row 85');
INSERT INTO "results" VALUES(85,11,16870.0,16870.0,NULL,NULL,'"annex-g.csv", row 86');
INSERT INTO "results" VALUES(86,11,16500.0,16500.0,NULL,NULL,'"annex-g.csv", row 87');
INSERT INTO "results" VALUES(87,11,16250.0,16250.0,NULL,NULL,'"annex-g.csv", row 88');
INSERT INTO "results" VALUES(88,11,16410.0,16410.0,NULL,NULL,'"annex-g.csv", row 89');
INSERT INTO "results" VALUES(89,11,15790.0,15790.0,NULL,NULL,'"annex-g.csv", row 90');
INSERT INTO "results" VALUES(90,12,17470.0,17470.0,NULL,NULL,'"annex-g.csv", row 91');
INSERT INTO "results" VALUES(91,12,16950.0,16950.0,NULL,NULL,'"annex-g.csv", row 92');
INSERT INTO "results" VALUES(92,12,16670.0,16670.0,NULL,NULL,'"annex-g.csv", row 93');
INSERT INTO "results" VALUES(93,12,17480.0,17480.0,NULL,NULL,'"annex-g.csv", row 94');
INSERT INTO "results" VALUES(94,12,17190.0,17190.0,NULL,NULL,'"annex-g.csv", row 95');
INSERT INTO "results" VALUES(95,12,17340.0,17340.0,NULL,NULL,'"annex-g.csv", row 96');
INSERT INTO "results" VALUES(96,12,17240.0,17240.0,NULL,NULL,'"annex-g.csv", row 97');
INSERT INTO "results" VALUES(97,12,17670.0,17670.0,NULL,NULL,'"annex-g.csv", row 98');
INSERT INTO "results" VALUES(98,12,16610.0,16610.0,NULL,NULL,'"annex-g.csv", row 99');
INSERT INTO "results" VALUES(99,12,16370.0,16370.0,NULL,NULL,'"annex-g.csv", row 100');
INSERT INTO "results" VALUES(100,13,14660.0,14660.0,NULL,NULL,'"annex-g.csv", row 101');
INSERT INTO "results" VALUES(101,13,14440.0,14440.0,NULL,NULL,'"annex-g.csv", row 102');
INSERT INTO "results" VALUES(102,13,14850.0,14850.0,NULL,NULL,'"annex-g.csv", row 103');
INSERT INTO "results" VALUES(103,13,12550.0,12550.0,NULL,NULL,'"annex-g.csv", row 104');
INSERT INTO "results" VALUES(104,13,13940.0,13940.0,NULL,NULL,'"annex-g.csv", row 105');
INSERT INTO "results" VALUES(105,13,14010.0,14010.0,NULL,NULL,'"annex-g.csv", row 106');
INSERT INTO "results" VALUES(106,13,14460.0,14460.0,NULL,NULL,'"annex-g.csv", row 107');
INSERT INTO "results" VALUES(107,13,14900.0,14900.0,NULL,NULL,'"annex-g.csv", row 108');
INSERT INTO "results" VALUES(108,13,14070.0,14070.0,NULL,NULL,'"annex-g.csv", row 109');
INSERT INTO "results" VALUES(109,13,15010.0,15010.0,NULL,NULL,'"annex-g.csv", row 110');
INSERT INTO "results" VALUES(110,14,11850.0,11850.0,NULL,NULL,'"annex-g.csv", row 111');
INSERT INTO "results" VALUES(111,14,11260.0,11260.0,NULL,NULL,'"annex-g.csv", row 112');
INSERT INTO "results" VALUES(112,14,10520.0,10520.0,NULL,NULL,'"annex-g.csv", row 113');
INSERT INTO "results" VALUES(113,14,11790.0,11790.0,NULL,NULL,'"annex-g.csv", row 114');
INSERT INTO "results" VALUES(114,14,11630.0,11630.0,NULL,NULL,'"annex-g.csv", row 115');
INSERT INTO "results" VALUES(115,14,10660.0,10660.0,NULL,NULL,'"annex-g.csv", row 116');
INSERT INTO "results" VALUES(116,14,11180.0,11180.0,NULL,NULL,'"annex-g.csv", row 117');
INSERT INTO "results" VALUES(117,14,12060.0,12060.0,NULL,NULL,'"annex-g.csv", row 118');
INSERT INTO "results" VALUES(118,14,11920.0,11920.0,NULL,NULL,'"annex-g.csv", row 119');
INSERT INTO "results" VALUES(119,14,12240.0,12240.0,NULL,NULL,'"annex-g.csv", row 120');
INSERT INTO "results" VALUES(120,15,8210.0,8210.0,NULL,NULL,'"annex-g.csv", row 121');
INSERT INTO "results" VALUES(121,15,8560.0,8560.0,NULL,NULL,'"annex-g.csv", row 122');
INSERT INTO "results" VALUES(122,15,8470.0,8470.0,NULL,NULL,'"annex-g.csv", row 123');
INSERT INTO "results" VALUES(123,15,8810.0,8810.0,NULL,NULL,'"annex-g.csv", row 124');
INSERT INTO "results" VALUES(124,15,8900.0,8900.0,NULL,NULL,'"annex-g.csv", row 125');
INSERT INTO "results" VALUES(125,15,8720.0,8720.0,NULL,NULL,'"annex-g.csv", row 126');
INSERT INTO "results" VALUES(126,15,8700.0,8700.0,NULL,NULL,'"annex-g.csv", row 127');
INSERT INTO "results" VALUES(127,15,8740.0,8740.0,NULL,NULL,'"annex-g.csv", row 128');
INSERT INTO "results" VALUES(128,15,8690.0,8690.0,NULL,NULL,'"annex-g.csv", row 129');
INSERT INTO "results" VALUES(129,15,8130.0,8130.0,NULL,NULL,'"annex-g.csv", row 130');
INSERT INTO "results" VALUES(130,16,15740.0,15740.0,NULL,NULL,'"annex-g.csv", row 131');
INSERT INTO "results" VALUES(131,16,15750.0,15750.0,NULL,NULL,'"annex-g.csv", row 132');
INSERT INTO "results" VALUES(132,16,15330.0,15330.0,NULL,NULL,'"annex-g.csv", row 133');
INSERT INTO "results" VALUES(133,16,15120.0,15120.0,NULL,NULL,'"annex-g.csv", row 134');
INSERT INTO "results" VALUES(134,16,15310.0,15310.0,NULL,NULL,'"annex-g.csv", row 135');
INSERT INTO "results" VALUES(135,16,15300.0,15300.0,NULL,NULL,'"annex-g.csv", row 136');
INSERT INTO "results" VALUES(136,16,15590.0,15590.0,NULL,NULL,'"annex-g.csv", row 137');
INSERT INTO "results" VALUES(137,16,14450.0,14450.0,NULL,NULL,'"annex-g.csv", row 138');
INSERT INTO "results" VALUES(138,16,14850.0,14850.0,NULL,NULL,'"annex-g.csv", row 139');
INSERT INTO "results" VALUES(139,16,14830.0,14830.0,NULL,NULL,'"annex-g.csv", row 140');
INSERT INTO "results" VALUES(140,17,15690.0,15690.0,NULL,NULL,'"annex-g.csv", row 141');
INSERT INTO "results" VALUES(141,17,15340.0,15340.0,NULL,NULL,'"annex-g.csv", row 142');
INSERT INTO "results" VALUES(142,17,14900.0,14900.0,NULL,NULL,'"annex-g.csv", row 143');
INSERT INTO "results" VALUES(143,17,15400.0,15400.0,NULL,NULL,'"annex-g.csv", row 144');
INSERT INTO "results" VALUES(144,17,14860.0,14860.0,NULL,NULL,'"annex-g.csv", row 145');
INSERT INTO "results" VALUES(145,17,16020.0,16020.0,NULL,NULL,'"annex-g.csv", row 146');
INSERT INTO "results" VALUES(146,17,15360.0,15360.0,NULL,NULL,'"annex-g.csv", row 147');
INSERT INTO "results" VALUES(147,17,15910.0,15910.0,NULL,NULL,'"annex-g.csv", row 148');
INSERT INTO "results" VALUES(148,17,15640.0,15640.0,NULL,NULL,'"annex-g.csv", row 149');
INSERT INTO "results" VALUES(149,17,16100.0,16100.0,NULL,NULL,'"annex-g.csv", row 150');
INSERT INTO "results" VALUES(150,18,15040.0,15040.0,NULL,NULL,'"annex-g.csv", row 151');
INSERT INTO "results" VALUES(151,18,15340.0,15340.0,NULL,NULL,'"annex-g.csv", row 152');
INSERT INTO "results" VALUES(152,18,15230.0,15230.0,NULL,NULL,'"annex-g.csv", row 153');
INSERT INTO "results" VALUES(153,18,15380.0,15380.0,NULL,NULL,'"annex-g.csv", row 154');
INSERT INTO "results" VALUES(154,18,15370.0,15370.0,NULL,NULL,'"annex-g.csv", row 155');
INSERT INTO "results" VALUES(155,18,15420.0,15420.0,NULL,NULL,'"annex-g.csv", row 156');
INSERT INTO "results" VALUES(156,18,15990.0,15990.0,NULL,NULL,'"annex-g.csv", row 157');
INSERT INTO "results" VALUES(157,18,14980.0,14980.0,NULL,NULL,'"annex-g.csv", row 158');
INSERT INTO "results" VALUES(158,18,15060.0,15060.0,NULL,NULL,'"annex-g.csv", row 159');
INSERT INTO "results" VALUES(159,18,15760.0,15760.0,NULL,NULL,'"annex-g.csv", row 160');
INSERT INTO "results" VALUES(160,19,14590.0,14590.0,NULL,NULL,'"annex-g.csv", row 161');
INSERT INTO "results" VALUES(161,19,13940.0,13940.0,NULL,NULL,'"annex-g.csv", row 162');
INSERT INTO "results" VALUES(162,19,13850.0,13850.0,NULL,NULL,'"annex-g.csv", row 163');
INSERT INTO "results" VALUES(163,19,12360.0,12360.0,NULL,NULL,'"annex-g.csv", row 164');
INSERT INTO "results" VALUES(164,19,14610.0,14610.0,NULL,NULL,'"annex-g.csv", row 165');
INSERT INTO "results" VALUES(165,19,14930.0,14930.0,NULL,NULL,'"annex-g.csv", row 166');
INSERT INTO "results" VALUES(166,19,15170.0,15170.0,NULL,NULL,'"annex-g.csv", row 167');
INSERT INTO "results" VALUES(167,19,15140.0,15140.0,NULL,NULL,'"annex-g.csv", row 168');
INSERT INTO "results" VALUES(168,19,15100.0,15100.0,NULL,NULL,'"annex-g.csv", row 169');
INSERT INTO "results" VALUES(169,19,14940.0,14940.0,NULL,NULL,'"annex-g.csv", row 170');
INSERT INTO "results" VALUES(170,20,11710.0,11710.0,NULL,NULL,'"annex-g.csv", row 171');
INSERT INTO "results" VALUES(171,20,12000.0,12000.0,NULL,NULL,'"annex-g.csv", row 172');
INSERT INTO "results" VALUES(172,20,12280.0,12280.0,NULL,NULL,'"annex-g.csv", row 173');
INSERT INTO "results" VALUES(173,20,11040.0,11040.0,NULL,NULL,'"annex-g.csv", row 174');
INSERT INTO "results" VALUES(174,20,11750.0,11750.0,NULL,NULL,'"annex-g.csv", row 175');
INSERT INTO "results" VALUES(175,21,10130.0,10130.0,NULL,NULL,'"annex-g.csv", row 176');
INSERT INTO "results" VALUES(176,21,10460.0,10460.0,NULL,NULL,'"annex-g.csv", row 177');
INSERT INTO "results" VALUES(177,21,10340.0,10340.0,NULL,NULL,'"annex-g.csv", row 178');
INSERT INTO "results" VALUES(178,21,9060.0,9060.0,NULL,NULL,'"annex-g.csv", row 179');
INSERT INTO "results" VALUES(179,21,10050.0,10050.0,NULL,NULL,'"annex-g.csv", row 180');
CREATE TABLE rulings (
	id INTEGER NOT NULL, 
	chamber TEXT NOT NULL, 
	start BIGINT NOT NULL, 
	"end" BIGINT NOT NULL, 
	held BOOLEAN NOT NULL, 
	CONSTRAINT pk_rulings PRIMARY KEY (id)
);
CREATE TABLE selections (
	id INTEGER NOT NULL, 
	programme_id INTEGER NOT NULL, 
	material TEXT NOT NULL, 
	at DOUBLE NOT NULL, 
	levels JSON, 
	CONSTRAINT pk_selections PRIMARY KEY (id), 
	CONSTRAINT fk_selections_programme_id FOREIGN KEY(programme_id) REFERENCES programmes (id)
);
CREATE TABLE sensors (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	chamber TEXT NOT NULL, 
	decides BOOLEAN NOT NULL, 
	hold DOUBLE NOT NULL, 
	first BIGINT NOT NULL, 
	last BIGINT, 
	import_id INTEGER, 
	already_corrected BOOLEAN NOT NULL, 
	CONSTRAINT pk_sensors PRIMARY KEY (id), 
	CONSTRAINT fk_sensors_import_id FOREIGN KEY(import_id) REFERENCES imports (id)
);
INSERT INTO "sensors" VALUES(1,'polled','polled',1,10800.0,1750000000000,NULL,NULL,0);
INSERT INTO "sensors" VALUES(2,'polled','polled',1,900.0,1748772000000,1748772300000,1,0);
CREATE TABLE stays (
	id INTEGER NOT NULL, 
	group_id INTEGER NOT NULL, 
	chamber TEXT NOT NULL, 
	tolerance DOUBLE NOT NULL, 
	cycle INTEGER NOT NULL, 
	loaded BIGINT NOT NULL, 
	withdrawn BIGINT, 
	CONSTRAINT pk_stays PRIMARY KEY (id), 
	CONSTRAINT fk_stays_group_id FOREIGN KEY(group_id) REFERENCES groups (id)
);
INSERT INTO "stays" VALUES(1,1,'bank/199',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(2,2,'bank/210',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(3,3,'bank/219',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(4,4,'bank/229',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(5,5,'bank/241',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(6,6,'bank/250',2.0,1,1728400000000,1730387200000);
INSERT INTO "stays" VALUES(7,7,'bank/211',2.0,1,1728400000000,1732028800000);
INSERT INTO "stays" VALUES(8,8,'bank/221',2.0,1,1728400000000,1732028800000);
INSERT INTO "stays" VALUES(9,9,'bank/228',2.0,1,1728400000000,1732028800000);
INSERT INTO "stays" VALUES(10,10,'bank/240',2.0,1,1728400000000,1732028800000);
INSERT INTO "stays" VALUES(11,11,'bank/175',2.0,1,1728400000000,1735657600000);
INSERT INTO "stays" VALUES(12,12,'bank/186',2.0,1,1728400000000,1735657600000);
INSERT INTO "stays" VALUES(13,13,'bank/199',2.0,1,1728400000000,1735657600000);
INSERT INTO "stays" VALUES(14,14,'bank/210',2.0,1,1728400000000,1735657600000);
INSERT INTO "stays" VALUES(15,15,'bank/229',2.0,1,1728400000000,1735657600000);
INSERT INTO "stays" VALUES(16,16,'bank/150',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(17,17,'bank/160',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(18,18,'bank/175',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(19,19,'bank/185',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(20,20,'bank/200',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(21,21,'bank/210',2.0,1,1728400000000,1746544000000);
INSERT INTO "stays" VALUES(22,23,'polled',2.0,1,1750000000000,1750086400000);
CREATE TABLE summaries (
	chamber TEXT NOT NULL, 
	seconds INTEGER NOT NULL, 
	"end" BIGINT NOT NULL, 
	low DOUBLE, 
	high DOUBLE, 
	opening DOUBLE, 
	histogram BLOB NOT NULL, 
	gaps TEXT, 
	CONSTRAINT pk_summaries PRIMARY KEY (chamber, seconds, "end")
);
INSERT INTO "summaries" VALUES('polled',86400,1750032000000,101.0,101.0,NULL,X'789C7BE1C7C0C0E0F18211000C130268','[[1749945600.0, 1750000000.0, 101.0]]');
INSERT INTO "summaries" VALUES('polled',86400,1750118400000,101.0,110.0,101.0,X'789C7BE1C7C0F021948181A17E070BC3DD5C06002D570501',NULL);
INSERT INTO "summaries" VALUES('polled',86400,1748822400000,99.0,99.0,NULL,X'789C8BF065607830998501000A24021D','[[1748736000.0, 1748772000.0, 99.0], [1748772300.0, 1748822400, null]]');
INSERT INTO "summaries" VALUES('polled',86400,1750204800000,101.0,101.0,101.0,X'789C7BE1C7C0C0C069CB000009FF017D','[[1750122400.0, 1750204800, null]]');
CREATE INDEX ix_excursions_end ON excursions ("end");
CREATE INDEX ix_summaries_end ON summaries ("end");
CREATE INDEX ix_alerts_done ON alerts (done);
CREATE INDEX ix_groups_state ON groups (state);
CREATE INDEX ix_alarms_closed ON alarms (closed);
CREATE INDEX ix_alarms_key ON alarms ("key");
CREATE INDEX ix_audit_programme_id ON audit (programme_id);
CREATE INDEX ix_stays_withdrawn ON stays (withdrawn);
CREATE INDEX ix_stays_group_id ON stays (group_id);
CREATE INDEX ix_results_group_id ON results (group_id);
DELETE FROM "sqlite_sequence";
COMMIT;
